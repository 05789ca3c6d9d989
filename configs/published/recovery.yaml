format: 1
paper: matrix-irls
protocol: >-
  A threshold is the least oversampling, in steps of 0.1, at which the median error is under 1e-6. Those here were worked
  out from the results that the authors stored with their code, over 100 and 50 draws. Each is tested at the nearest
  oversamplings on either side that the config runs, with three draws.
items:
  - name: Figure 1
    about: Thresholds at a condition number of 10
    claims:
      - says: MatrixIRLS recovers from 1.5 on
        column: test_success
        of: {case: &mild ["rivals, condition 10"], solver: matrix-irls, dataset.oversampling: [1.6, 2, 2.4, 2.8, 3.2]}
        is: &most [0.5, 1]
      - says: MatrixIRLS fails under 1.5
        column: test_success
        of: {case: *mild, solver: matrix-irls, dataset.oversampling: 1.3}
        is: &few [0, 0.5]
      - says: LRGeomCG and LMaFit recover from 2.7 on
        column: test_success
        of: {case: *mild, solver: [lrgeomcg, lmafit], dataset.oversampling: [2.8, 3.2]}
        is: *most
      - says: LRGeomCG and LMaFit fail under 2.7
        column: test_success
        of: {case: *mild, solver: [lrgeomcg, lmafit], dataset.oversampling: [1.3, 1.6, 2, 2.4]}
        is: *few
      - says: ScaledGD recovers from 2.9 on
        column: test_success
        of: {case: *mild, solver: scaled-gd, dataset.oversampling: 3.2}
        is: *most
      - says: ScaledGD fails under 2.9
        column: test_success
        of: {case: *mild, solver: scaled-gd, dataset.oversampling: [1.3, 1.6, 2, 2.4, 2.8]}
        is: *few
  - name: Figure 2
    about: Thresholds at a condition number of 1e5
    claims:
      - says: MatrixIRLS recovers from 1.9 on
        column: test_success
        of: {case: &harsh ["rivals, condition 1e5"], solver: matrix-irls, dataset.oversampling: 2}
        is: *most
      - says: MatrixIRLS fails under 1.9
        column: test_success
        of: {case: *harsh, solver: matrix-irls, dataset.oversampling: 1.6}
        is: *few
      - says: LRGeomCG, LMaFit and ScaledGD never recover
        column: test_success
        of: {case: *harsh, solver: [lrgeomcg, lmafit, scaled-gd], dataset.oversampling: [1.6, 2]}
        is: *few
