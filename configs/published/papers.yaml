format: 1
papers:
  soft-impute:
    title: Soft-Impute
    source: Mazumder, Hastie and Tibshirani, Spectral Regularization Algorithms for Learning Large Incomplete Matrices
    tables: 4
    figures: 5
    claims:
      predicts:
        section: Section 9.1
        quote: have the best prediction performance
        says: Under heavy noise it predicts best
        evidence:
          - says: At an SNR of 1, its test error with or without unshrinking is {} times that of Hard-Impute, OptSpace and SVT
            config: soft-impute-errors
            column: test_relative_mse
            of: {case: "rank 10, SNR 1, 50% missing", solver: [soft-impute, soft-impute+]}
            than: {solver: [hard-impute, optspace, svt]}
            is: lower
          - says: At rank 6, where the paper puts only the unshrunk form first, it is {} times theirs
            config: soft-impute-errors
            column: test_relative_mse
            of: {case: "rank 6, SNR 1, 50% missing", solver: soft-impute+}
            than: {solver: [hard-impute, optspace, svt]}
            is: lower
      faster:
        section: Section 9.2
        quote: performs very favorably in terms of total times
        says: It is faster than MMMF
        evidence:
          - &mmmf
            says: With a direct SVD, as in the paper, its path of lambdas takes {} times as long as MMMF's to one test error
            config: soft-impute-mmmf
            column: seconds_to_one_accuracy
            of: {solver: soft-impute (full SVD)}
            than: {solver: [mmmf (20), mmmf (60), mmmf (100)]}
            is: lower
        only_if:
          says: MMMF has more than 20 factors
          evidence:
            - {<<: *mmmf, says: "With 60 or 100 factors for MMMF, it takes {} of its time", than: {solver: [mmmf (60), mmmf (100)]}}
      nesterov:
        section: Section 9.3
        quote: timing comparisons in Figure 5 show that SOFT-IMPUTE performs very favorably
        says: It is faster than Nesterov's method
        evidence:
          - &nesterov
            says: With a direct SVD for both, it takes {} times as long as a form of that method whose first step suits the data
            config: soft-impute-nesterov
            column: seconds_to_one_accuracy
            of: {solver: soft-impute (full SVD)}
            than: {solver: nesterov}
            is: lower
        only_if:
          says: that has the short first step of its authors' code
          evidence:
            - <<: *nesterov
              says: With the step of Ji and Ye's code, whose method the paper names, it takes {} of that method's time
              than: {solver: nesterov (Ji and Ye's step)}
      scales:
        section: Section 9.4
        quote: These simulations were mainly to show the computational capabilities
        says: It can be computed for a million rows and columns
        evidence:
          - &million
            says: With a million rows it ends, by the paper's rule, after {} iterations
            config: soft-impute-large
            column: iterations
            of: {case: ["1e6 x 1e6, 1e7 entries", "1e6 x 1e5, 1e8 entries"]}
            is: [1, 15]
          - {<<: *million, says: "It finds the paper's rank of {} from 1e7 entries", column: rank, of: {case: "1e6 x 1e6, 1e7 entries"}, is: 20}
          - {<<: *million, says: "From 1e8 it finds the paper's rank of {}", column: rank, of: {case: "1e6 x 1e5, 1e8 entries"}, is: 5}
          - {<<: *million, says: "That takes {} s, where the paper speaks of a few hours", column: seconds, is: [0, 3600]}
          - <<: *million
            says: >-
              The relative test error is {}, where predicting zero has 1. The paper reports 0.9913 and 0.9998, and makes
              no claim for those predictions
            column: test_relative_mse
            is: [0, null]  # a fact, and no test
      netflix:
        section: the abstract and Section 10
        quote: fits a rank-95 approximation to the full Netflix training set
        says: It fits Netflix at rank 95
        evidence:
          - says: Its RMSE on the probe set is {}
            config: soft-impute-netflix
            column: test_rmse
            of: {case: c = 600, solver: soft-impute}
            is: 0.9497
    drawn:
      - &errors
        name: figure-2
        about: Errors along each method's path, at rank 10 and an SNR of 1 with half of the entries missing
        configs: soft-impute-errors
        source: summary
        phase: path
        where: {case: "rank 10, SNR 1, 50% missing"}
        x: nuclear_norm
        y: [test_relative_mse, train_relative_mse]
        ylabel: [test error, training error]
        xscale: linear
        yscale: linear
        ylim: [0, 1]
      - {<<: *errors, name: figure-3, about: The same at rank 6, where: {case: "rank 6, SNR 1, 50% missing"}}
      - <<: *errors
        name: figure-4
        about: The same at rank 5 and an SNR of 10, with 80% missing
        where: {case: "rank 5, SNR 10, 80% missing"}
      - name: figure-5
        about: The time for each lambda of a path, against Nesterov's method, in the paper's first three examples
        where: {case: [i, ii, iii]}
        configs: soft-impute-nesterov
        source: summary
        phase: path
        solvers: [soft-impute (full SVD), nesterov, nesterov (Ji and Ye's step), soft-impute]
        x: relative_nuclear_norm
        y: seconds
        xlabel: nuclear norm / the largest on the path
        xscale: linear
        yscale: log
    without_results: [Figure 1]
  asvt:
    title: ASVT
    source: Hu, Zhang, Liu, Ye and He, Accelerated Singular Value Thresholding for Matrix Completion
    tables: 4
    figures: 7
    claims:
      iterations:
        section: Section 5.1
        quote: only needs 60% of the iterations required by SVT
        says: It needs 60% of SVT's iterations
        evidence:
          - &share
            says: As printed, it needs on average {} of SVT's iterations to an error of 1e-8
            config: asvt-settings
            column: iteration_at_total_relative_error_1e-08
            of: {solver: asvt}
            than: {solver: svt}
            is: 0.6
            on_average: true
        only_if:
          says: its line search is off
          evidence: [{<<: *share, says: "With a fixed step it needs {}", of: {solver: asvt (fixed step)}}]
      error:
        section: Section 5.1
        quote: at least two orders of magnitude faster
        says: Its error is a hundredth of SVT's
        evidence:
          - &orders
            says: As printed, its error after 20 to 80 iterations is {} times SVT's
            config: asvt-convergence
            column:
              - total_relative_error_at_iteration_20
              - total_relative_error_at_iteration_40
              - total_relative_error_at_iteration_60
              - total_relative_error_at_iteration_80
            of: {solver: asvt}
            than: {solver: svt}
            is: [0, 0.0316]  # to the nearest order
        only_if:
          says: its line search is off
          evidence: [{<<: *orders, says: "With a fixed step it is {} times SVT's", of: {solver: asvt (fixed step)}}]
      real:
        section: Sections 5.2 and 5.3
        quote: To reach a certain rank, ASVT needs much fewer iterations than SVT
        says: On real data it reaches each rank in far fewer iterations
        evidence:
          - &ranks
            says: On the cities' distances it needs {} of SVT's iterations
            config: asvt-distances
            column: [iteration_at_rank_1, iteration_at_rank_2, iteration_at_rank_3, iteration_at_rank_4]
            of: {solver: asvt}
            than: {solver: svt}
            is: much lower
          - {<<: *ranks, says: "On MovieLens-100K it needs {}", config: asvt-movielens}
    drawn:
      - name: figure-1
        about: The error against iterations, on a generated matrix
        configs: asvt-convergence
        x: iteration
        y: total_relative_error
        yscale: log
      - &spectrum
        name: figure-2
        about: The largest singular values of the distances between 312 cities
        configs: asvt-spectrum
        source: summary
        phase: path
        x: rank
        y: smallest_singular_value
        ylabel: singular value
        xlim: [0, 20]
        xscale: linear
        yscale: linear
      - <<: *spectrum
        name: figure-3
        about: Their cumulative sums
        y: relative_nuclear_norm
        ylabel: share of the sum of the singular values
        xlim: [null, null]
      - name: figure-4
        about: The error against iterations, on those distances
        configs: asvt-distances
        x: iteration
        y: total_relative_error
        yscale: linear
      - {name: figure-5, about: The rank against iterations there, configs: asvt-distances, x: iteration, y: rank}
      - {name: figure-6, about: "The RMSE against iterations, on MovieLens-100K", configs: asvt-movielens, x: iteration, y: test_rmse}
      - {name: figure-7, about: The rank against iterations there, configs: asvt-movielens, x: iteration, y: rank}
  adaptive-impute:
    title: Adaptive-Impute
    source: Cho, Kim and Rohe, Intelligent Initialization and Adaptive Thresholding for Iterative Matrix Completion
    tables: 0
    figures: 7
    claims:
      generated:
        section: Section 5.1
        quote: In all cases, Adaptive-Impute outperforms the competitors
        says: On generated data it beats every form of softImpute
        evidence:
          - &efficiency
            says: >-
              At ranks 5 to 20, with 10% to 50% observed, its total error is {} times that of softImpute's solution
              when that is told the rank too
            config: adaptive-optimum
            column: total_relative_mse
            of: {solver: adaptive-impute}
            than: {solver: softImpute's optimum (rank cap)}
            is: lower
        only_if:
          says: the rivals are not told the rank
          evidence:
            - <<: *efficiency
              says: It is {} times that of softImpute's solution when that is not
              than: {solver: softImpute's optimum}
      movielens:
        section: Section 5.2
        quote: reduce those of softImpute-type algorithms by 6%-16%
        says: It clearly beats them on MovieLens
        evidence:
          - &folds
            says: With every method run to convergence, its NMAE is {} times that of the rivals with no rank cap
            config: adaptive-movielens
            column: test_nmae
            of: {solver: adaptive-impute, case: converged}
            than: {solver: [soft-impute, softimpute-als]}
            is: much lower
          - &capped
            <<: *folds
            says: It is {} times that of the rivals with its own rank of 3
            than: {solver: [soft-impute-rank, softimpute-als-rank]}
          - <<: *capped
            says: With only 100 iterations for each lambda, but the same warm starts, it is {} times theirs
            of: {solver: adaptive-impute, case: 100 warm iterations}
        only_if:
          says: they have no rank cap, or get only 100 iterations from zero
          evidence:
            - <<: *capped
              says: When those 100 iterations start from zero, as R's default has it, it is {} times theirs
              of: {solver: adaptive-impute, case: 100 iterations}
      converges:
        section: Section 5.1
        quote: the smaller value of noise and/or rank is, the faster Adaptive-Impute converges
        says: It converges faster with less noise or a lower rank
        evidence:
          - says: At rank 5 it ends after {} of the iterations that ranks 10 and 20 take
            config: adaptive-convergence
            column: iterations
            of: {case: rank 5}
            than: {case: [rank 10, rank 20]}
            is: lower
          - says: At a noise of 0.1 or 1 it takes {} times as many as at 5 or 15, since its error has further to fall
            config: adaptive-convergence
            column: iterations
            of: {dataset.noise: [0.1, 1], case: [rank 5, rank 10, rank 20]}
            than: {dataset.noise: [5, 15]}
            is: lower
        only_if:
          says: faster means a lower error after as many iterations
          evidence:
            - says: After 30 iterations, its error at the lower noise is {} times that at the higher
              config: adaptive-slope
              column: total_relative_mse_at_iteration_30
              of: {dataset.noise: [0.1, 1]}
              than: {dataset.noise: [5, 15]}
              is: lower
            - says: At rank 5 it is then {} times that at a higher rank
              config: adaptive-slope
              column: total_relative_mse_at_iteration_30
              of: {case: rank 5}
              than: {case: [rank 10, rank 20, rank 50]}
              is: lower
    drawn:
      - &efficiency-figure
        name: figure-1
        about: The error of softImpute with a rank cap over each method's, as more entries are observed
        configs: adaptive-fraction
        source: summary
        x: dataset.fraction
        y: &three [denoised_relative_mse, test_relative_mse, total_relative_mse]
        baseline: soft-impute-rank
        ratio: baseline/solver
        xlabel: observed fraction p
        ylabel: [relative training efficiency, relative test efficiency, relative total efficiency]
        xscale: linear
        yscale: linear
      - &errors-figure
        <<: *efficiency-figure
        name: figure-2
        about: The errors themselves
        baseline: null
        ylabel: &named [training error, test error, total error]
        yscale: log
      - <<: [&noise {configs: adaptive-noise, x: dataset.noise, xlabel: noise's standard deviation, yscale: log}, *efficiency-figure]
        name: figure-3
        about: The same ratios as the noise grows
      - {<<: [*noise, *errors-figure], name: figure-4}
      - name: figure-5
        about: The errors of Adaptive-Impute's iterates
        configs: adaptive-convergence
        x: iteration
        y: *three
        panels: [case]
        ylabel: *named
        xscale: linear
        yscale: log
      - name: figure-6
        about: The largest singular values of MovieLens-100K
        configs: adaptive-scree
        source: summary
        phase: path
        x: rank
        y: smallest_singular_value
        ylabel: singular value
        xscale: linear
        yscale: log
      - name: figure-7
        about: NMAE on the five folds of MovieLens-100K, under three budgets for the rivals
        configs: adaptive-movielens
        source: summary
        x: dataset.fold
        y: test_nmae
  ais-impute:
    title: AIS-Impute
    source: Yao and Kwok, Accelerated and Inexact Soft-Impute for Large-Scale Matrix and Tensor Completion
    tables: 13
    figures: 6
    claims:
      accelerates:
        section: Section 5.1
        quote: much faster than Soft-Impute
        says: It is far faster than Soft-Impute
        evidence:
          - &sooner
            says: On generated matrices it takes {} of Soft-Impute's time to the same objective
            config: ais-synthetic
            column: seconds_to_one_accuracy
            of: {solver: ais-impute}
            than: {solver: soft-impute}
            is: much lower
          - {<<: *sooner, says: "On MovieLens-100K it takes {}", config: movielens100k}
          - {<<: *sooner, says: "On MovieLens-1M it takes {}", config: movielens1m-ais}
      fastest:
        section: Section 5.2
        quote: consistently the fastest
        says: It is the fastest on MovieLens
        evidence:
          - &lmafit
            says: To the test RMSE at which its own iterates end, it takes {} times as long as LMaFit on 100K
            config: movielens100k
            column: seconds_to_one_accuracy
            of: {solver: ais-impute}
            than: {solver: lmafit}
            is: lower
          - {<<: *lmafit, says: "On 1M it takes {} times as long as LMaFit to the test RMSE at which its own iterates end", config: movielens1m-ais}
        only_if:
          says: LMaFit is left out
          evidence:
            - &others
              <<: *lmafit
              says: To the same objective it takes {} of the other rivals' time on 100K
              than: {solver: [active-subspace, boost, trust-region, softimpute-als, ssgd, apg, soft-impute]}
            - {<<: *others, says: "On 1M it takes {} of theirs", config: movielens1m-ais}
      accurate:
        section: Section 5.2
        quote: has the lowest RMSE
        says: No rival has a lower RMSE there
        evidence:
          - &rmse {<<: *lmafit, says: "On 100K its RMSE is {} times LMaFit's", column: test_rmse_normalized, is: no higher}
          - {<<: *rmse, says: "On 1M it is {} times LMaFit's", config: movielens1m-ais}
        only_if:
          says: LMaFit is left out
          evidence:
            - &ties {<<: *others, says: "On 100K it is {} times the other rivals'", column: test_rmse_normalized, is: no higher}
            - {<<: *ties, says: "On 1M it is {} times theirs", config: movielens1m-ais}
      tensors:
        section: Section 5.4
        quote: AIS-Impute is the fastest
        says: It is the fastest on generated tensors
        evidence:
          - &tensors
            says: On the tensors of the paper's text it takes {} of the time of APG and ADMM to the same objective
            config: ais-tensor-synthetic
            column: seconds_to_one_accuracy
            of: {solver: ais-impute}
            than: {solver: [apg, admm-latent]}
            is: lower
          - {<<: *tensors, says: "On those of the authors' script it takes {}", config: ais-tensor-synthetic-authors}
    drawn:
      - &against-time
        name: figure-1
        about: The objective against time, on generated matrices
        configs: ais-synthetic
        x: seconds
        y: relative_suboptimality
        xscale: log
      - {<<: *against-time, name: figure-1-iterations, about: The same against iterations, x: iteration}
      - name: figure-2
        about: The RMSE against time, on MovieLens
        configs: [movielens100k, movielens1m-ais, movielens10m]
        panels: [run]
        x: seconds
        y: test_rmse_normalized
        ylabel: test RMSE of z-scored ratings
        xscale: log
        ylim: [null, 1.02]
      - name: figure-4
        about: The share of right signs against time, on signed networks
        configs: link-prediction
        x: seconds
        y: test_sign_accuracy
        xscale: log
        ylim: [0.75, null]
      - &tensors-time {<<: *against-time, name: figure-5, about: "The objective against time, on generated tensors", configs: ais-tensor-synthetic}
      - {<<: *tensors-time, name: figure-5-iterations, about: The same against iterations, x: iteration}
    without_results: [Table 1, Table 2, Table 5, Table 8]
  tcnr:
    title: TCNR
    source: Yao, Scalable Tensor Completion with Nonconvex Regularization
    tables: 12
    figures: 7
    claims:
      nonconvex:
        section: Section 4.1
        quote: has much higher testing RMSEs
        says: The convex penalty has a far higher error than nonconvex ones
        evidence:
          - &convex
            says: On cubes, PA-APG's RMSE is {} times TCNR's
            config: tcnr-cube-authors
            column: test_rmse
            of: {solver: pa-apg}
            than: {solver: &momentum [tcnr (capped-l1), tcnr (lsp), tcnr (tnn)]}
            is: much higher
          - <<: *convex
            says: With a small third mode, it is {} times that of TCNR without momentum
            config: tcnr-small-mode-authors
            than: {solver: ["tcnr (capped-l1, no momentum)", "tcnr (lsp, no momentum)", "tcnr (tnn, no momentum)"]}
          - says: With momentum, the same penalties can end in a poor local minimum. The worst draw at c = 500 has an RMSE of {}
            config: tcnr-small-mode-authors
            column: test_rmse
            of: {dataset.size: 500, solver: *momentum}
            repeats: max
            is: [0, null]  # a fact about the solver, and no test of the penalties
      faster:
        section: Section 4.1
        quote: both PA-APG and GDPAN are very slow
        says: It is far faster than the dense methods
        evidence:
          - &dense
            says: With a small third mode it takes {} of the time that GDPAN needs to one objective, or PA-APG to one RMSE
            config: tcnr-small-mode-authors
            column: seconds_to_one_accuracy
            of: {solver: tcnr (lsp)}
            than: {solver: [gdpan (lsp), pa-apg]}
            is: much lower
          - <<: *dense
            says: Without momentum, and so with no draw in a poor minimum, it takes {}
            of: {solver: "tcnr (lsp, no momentum)"}
          - {<<: *dense, says: "On cubes, with momentum, it takes {}", config: tcnr-cube-authors}
      real:
        section: Section 4.2
        quote: much lower testing RMSE than both convex and factorization based approaches
        says: It recovers real images far better
        evidence:
          - says: On the colour image its RMSE is {} times the rivals'
            config: tcnr-window
            column: test_rmse
            of: {solver: tcnr}
            than: {solver: [admm-overlap, falrtc, pa-apg, ffw, tsvd-admm, tucker-rp, tmac, cp-wopt, tmac-tt]}
            is: much lower
    drawn:
      - &rmse-time
        name: figure-1
        about: The RMSE against time, on generated tensors with a small third mode, as the author's code draws them
        configs: tcnr-small-mode-authors
        size: 1000
        solvers: [tcnr (capped-l1), tcnr (lsp), tcnr (tnn), "tcnr (lsp, no momentum)", gdpan (lsp), pa-apg]
        x: seconds
        y: test_rmse
        xscale: log
        yscale: log
      - &objective
        <<: *rmse-time
        name: figure-1-iterations
        about: The objective against iterations there, under the penalty LSP
        solvers: [tcnr (lsp), "tcnr (lsp, no momentum)", gdpan (lsp)]
        x: iteration
        y: objective
        ylabel: surrogate objective
        xscale: linear
      - {<<: *rmse-time, name: figure-2, about: "The RMSE against time, on generated cubes", configs: tcnr-cube-authors, size: 400}
      - {<<: *objective, name: figure-2-iterations, configs: tcnr-cube-authors, size: 400}
    without_results: [Table 1, Table 2, Table 8, Table 11, Figure 3, Figure 5]

others:
  matrix-irls: {title: MatrixIRLS, source: "Kümmerle and Mayrink Verdun, ICML 2021"}
