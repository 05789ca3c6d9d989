format: 1
paper: matrix-irls
protocol: >-
  The rates were worked out from the results that the authors stored with their code, where a success is a relative error
  under 1e-6. Those results come from matrices with positive vectors, or for LRGeomCG Pursuit from Gaussian ones, and so do
  ours. Their rate p rests on n draws and ours on 20, so ours may differ by two standard errors of the difference:
  2 sqrt(p (1 - p) (1/20 + 1/n)).
items:
  - name: Figure 1
    about: Rates of success at a condition number of 10, over 100 draws
    claims:
      - says: MatrixIRLS recovers 58% at 1.5
        column: test_success
        of: {case: ["published, MatrixIRLS at 10"], solver: matrix-irls, dataset.oversampling: 1.5}
        is: [0.34, 0.82]
      - says: MatrixIRLS recovers 88% at 1.6
        column: test_success
        of: {case: ["published, MatrixIRLS at 10"], solver: matrix-irls, dataset.oversampling: 1.6}
        is: [0.72, 1]
      - says: LRGeomCG recovers 68% at 2.8
        column: test_success
        of: {case: ["published, first order at 10"], solver: lrgeomcg, dataset.oversampling: 2.8}
        is: [0.45, 0.91]
      - says: LRGeomCG recovers 89% at 3.2
        column: test_success
        of: {case: ["published, first order at 10"], solver: lrgeomcg, dataset.oversampling: 3.2}
        is: [0.74, 1]
      - says: LMaFit recovers 69% at 2.8
        column: test_success
        of: {case: ["published, first order at 10"], solver: lmafit, dataset.oversampling: 2.8}
        is: [0.46, 0.92]
      - says: LMaFit recovers 88% at 3.2
        column: test_success
        of: {case: ["published, first order at 10"], solver: lmafit, dataset.oversampling: 3.2}
        is: [0.72, 1]
      - says: ScaledGD recovers 32% at 2.8
        column: test_success
        of: {case: ["published, first order at 10"], solver: scaled-gd, dataset.oversampling: 2.8}
        is: [0.09, 0.55]
      - says: ScaledGD recovers 74% at 3.2
        column: test_success
        of: {case: ["published, first order at 10"], solver: scaled-gd, dataset.oversampling: 3.2}
        is: [0.53, 0.95]
  - name: Figure 2
    about: Rates of success at a condition number of 1e5, over 50 draws
    claims:
      - says: MatrixIRLS recovers 10% at 1.6
        column: test_success
        of: {case: ["published, MatrixIRLS at 1e5"], solver: matrix-irls, dataset.oversampling: 1.6}
        is: [0, 0.26]
      - says: MatrixIRLS recovers 70% at 2
        column: test_success
        of: {case: ["published, MatrixIRLS at 1e5"], solver: matrix-irls, dataset.oversampling: 2}
        is: [0.46, 0.94]
      - says: LRGeomCG, LMaFit and ScaledGD recover none at 4
        column: test_success
        of: {case: ["published, first order at 1e5"], solver: [lrgeomcg, lmafit, scaled-gd]}
        is: [0, 0]
  - name: Figure 6
    about: The same for a method whose rank grows
    why:
      values:
        says: The authors' code finds each new direction by four steps of the power method, where ours finds it exactly.
        shown_by:
          - &rough
            says: With such directions, ours recovers {} of the draws at 1.6
            column: test_success
            config: recovery
            of: {case: ["published, Pursuit at 1e5"], solver: lrgeomcg-pursuit (rough directions), dataset.oversampling: 1.6}
            is: [0.24, 0.76]
          - <<: *rough
            says: At 1.8 it recovers {}
            of: {case: ["published, Pursuit at 1e5"], solver: lrgeomcg-pursuit (rough directions), dataset.oversampling: 1.8}
            is: [0.59, 1]
    claims:
      - says: LRGeomCG Pursuit recovers 50% at 1.6
        column: test_success
        of: {case: ["published, Pursuit at 1e5"], solver: lrgeomcg-pursuit, dataset.oversampling: 1.6}
        is: [0.24, 0.76]
      - says: LRGeomCG Pursuit recovers 80% at 1.8
        column: test_success
        of: {case: ["published, Pursuit at 1e5"], solver: lrgeomcg-pursuit, dataset.oversampling: 1.8}
        is: [0.59, 1]
