from mcbench.core.models.factored import Tucker
from mcbench.linalg.tall import project_out
from mcbench.linalg.unfoldings import mode_products, unfolding
from mcbench.solvers.base import solver
from mcbench.solvers.tensor.fixed_rank import FACTORED
from mcbench.solvers.tensor.riemannian import RiemannianCg, ambient, raised


@solver("geomcg", solves=FACTORED)
class GeomCg(RiemannianCg):
    """Kressner, Steinlechner and Vandereycken (2014), Riemannian conjugate gradients at a fixed Tucker rank."""

    def tangent(self, x: Tucker, change: Tucker) -> Tucker:
        return Tucker(tuple(map(project_out, change.factors, x.factors)), change.core)

    def transport(self, x: Tucker, vector: Tucker, to: Tucker) -> Tucker:
        """The orthogonal projection of the vector, as a tensor, on the new tangent space."""
        z = ambient(x, vector)
        overlaps = {mode: new.T @ old for mode, (new, old) in enumerate(zip(to.factors, z.factors, strict=True))}
        factors = []
        for mode, factor in enumerate(z.factors):
            rest = mode_products(z.core, {other: overlap for other, overlap in overlaps.items() if other != mode})
            factors.append(factor @ (unfolding(rest, mode) @ unfolding(to.core, mode).T))
        return self.tangent(to, raised(to, Tucker(tuple(factors), mode_products(z.core, overlaps))))

    def retract(self, x: Tucker, vector: Tucker, step: float) -> Tucker:
        moved = Tucker(tuple(step * factor for factor in vector.factors), x.core + step * vector.core)
        return ambient(x, moved).truncated(x.ranks)
