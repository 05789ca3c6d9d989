function @stem@()
% A solver for mcbench, in Octave or MATLAB. Put your own method in solve, and leave the rest as it is.
  orders = fopen(exchange('orders'), 'r');
  while obey(orders, 'p')
    problem = read_problem();
    answer('k');
    obey(orders, 'i');
    solve(problem, @(U, V) hand_over(orders, U, V));
    answer('e');
  end
end

function solve(problem, report)
% Alternating least squares. The ridge of a row or column grows with its count of entries.
  rng(problem.seed);
  V = randn(problem.shape(2), problem.rank);
  entries = sparse(problem.indices(:, 1), problem.indices(:, 2), 1:numel(problem.values), ...
                   problem.shape(1), problem.shape(2));
  by_row = entries';
  while true
    U = best_factor(by_row, V, problem);
    V = best_factor(entries, U, problem);
    if ~report(U, V)  % mcbench judges U * V', and says when to stop
      return
    end
  end
end

function factor = best_factor(entries, other, problem)
  factor = zeros(size(entries, 2), problem.rank);
  for j = find(any(entries, 1))
    [known, ~, at] = find(entries(:, j));
    A = other(known, :);
    ridge = problem.options.ridge * numel(known)^problem.options.power;
    factor(j, :) = (A' * A + ridge * eye(problem.rank)) \ (A' * problem.values(at));
  end
end

% The protocol.

function problem = read_problem()
  for name = {'shape', 'indices', 'values', 'lambda', 'rank', 'seed', 'threads'}
    problem.(name{1}) = read_array(name{1});
  end
  problem.indices = reshape(problem.indices, [], numel(problem.shape));
  files = dir(exchange('options'));
  for name = {files(~[files.isdir]).name}
    problem.options.(name{1}) = read_array(['options/' name{1}]);
  end
end

function goes_on = hand_over(orders, U, V)
  answer('k');  % which stops the clock
  obey(orders, 'm');
  write_array('factor1', full(U), 'double');
  write_array('factor2', full(V), 'double');
  answer('k');
  goes_on = obey(orders, 'i');
end

function is_given = obey(orders, letter)
  is_given = isequal(fread(orders, 1, 'uint8'), double(letter));
end

function answer(letter)
  write_array('answers', letter, 'uint8');
end

function array = read_array(name)
  file = fopen(exchange(name), 'r');
  array = fread(file, Inf, 'double');
  fclose(file);
end

function write_array(name, array, precision)
  file = fopen(exchange(name), 'w');
  fwrite(file, array, precision);
  fclose(file);
end

function path = exchange(name)
  path = [getenv('MCBENCH_EXCHANGE') '/' name];
end
