import threading

from threadpoolctl import threadpool_info, threadpool_limits

from mcbench.linalg.threads import kernel, use_threads


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


def test_calls_that_overlap_leave_blas_as_it_was():
    entered, may_leave = threading.Event(), threading.Event()

    def later():
        with use_threads(1):
            entered.set()
            may_leave.wait()

    with threadpool_limits(2, "blas"):
        before = blas_threads()  # a peer's own library may have only one
        with use_threads(1):
            (thread := threading.Thread(target=later)).start()
            entered.wait()
            during = blas_threads()
        may_leave.set()
        thread.join()
        assert 2 in before and (during, blas_threads()) == ({1}, before)


def test_a_kernel_with_nowhere_to_be_cached_still_runs():
    space = {}
    exec(compile("def twice(x): return 2 * x", "/nowhere/kernel.py", "exec"), space)
    assert kernel(space["twice"])(3) == 6
