"""The roof or the flower in NGSolve: the linear Koiter shell by the hybridized
Hellan-Herrmann-Johnson method, with Regge interpolation and static condensation.

Usage: ngsolve_shell.py roof|flower CELLS_R CELLS_S DEGREE THREADS [assembly] [shear]
Prints JSON. With `assembly`, it stops after that. `shear` adds a Nedelec field, which makes it the TDNNS method.
"""

import json
import math
import sys
import time

import netgen.meshing as netgen
import ngsolve as ng


def grid(place, n_r, n_s, periodic):
    """Flat quadrilaterals. The edges at either end of s are named "ends"."""
    mesh = netgen.Mesh(dim=3)
    columns = n_r if periodic else n_r + 1
    points = [
        [mesh.Add(netgen.MeshPoint(netgen.Pnt(*place(i / n_r, j / n_s)))) for i in range(columns)]
        for j in range(n_s + 1)
    ]
    face, ends = mesh.AddRegion("shell", dim=2), mesh.AddRegion("ends", dim=1)
    for i in range(n_r):
        k = (i + 1) % columns
        for low, high in zip(points, points[1:]):
            mesh.Add(netgen.Element2D(face, [low[i], low[k], high[k], high[i]]))
        for row in (points[0], points[-1]):
            mesh.Add(netgen.Element1D([row[i], row[k]], index=ends))
    return ng.Mesh(mesh)


def roof(n_r, n_s):
    mesh = grid(lambda r, s: (math.radians(80 * r - 40) * 25, 50 * s, 25), n_r, n_s, False)
    surface = ng.CF((25 * ng.sin(ng.x / 25), ng.y, 25 * ng.cos(ng.x / 25)))
    return mesh, surface, (4.32e8, 0, 0.25), (0, 0, -90)


def flower(n_r, n_s):
    mesh = grid(
        lambda r, s: (math.cos(2 * math.pi * r), math.sin(2 * math.pi * r), 2 * s - 1),
        n_r,
        n_s,
        True,
    )
    angle = ng.atan2(ng.y, ng.x)
    radius = 2.3 - ng.z * (0.8 + 0.3 * ng.cos(6 * angle))
    return (
        mesh,
        ng.CF((radius * ng.cos(angle), radius * ng.sin(angle), 1 - ng.z * ng.z)),
        (1e4, 0.3, 0.1),
        (1, 2, -10),
    )


def stiffness(space, degree, modulus, nu, t):
    (u, m, w, *shear), (du, dm, dw, *dshear) = space.TnT()
    m, dm, w, dw = m.Trace(), dm.Trace(), w.Trace(), dw.Trace()
    n = ng.specialcf.normal(3)
    q = ng.Cross(n, ng.specialcf.tangential(3))
    p = ng.Id(3) - ng.OuterProduct(n, n)
    regge = ng.HCurlCurl(space.mesh, order=degree - 1, discontinuous=True)
    e, de = (ng.Interpolate(ng.Sym(p * ng.Grad(v).Trace()), regge) for v in (u, du))

    def curvature(v):
        return (v.Operator("hesseboundary").Reshape((3, 9)).trans * n).Reshape((3, 3))

    def kink(v, rotation):
        return (rotation - ng.Grad(v).Trace().trans * n) * q

    def product(a, b, whole, traces):
        return whole * ng.InnerProduct(a, b) + traces * ng.Trace(a) * ng.Trace(b)

    inside = modulus * t / (1 - nu * nu) * product(e, de, 1 - nu, nu) - 12 / (
        modulus * t**3
    ) * product(m, dm, 1 + nu, -nu)
    inside += ng.InnerProduct(curvature(u), dm) + ng.InnerProduct(curvature(du), m)
    edges = (m * q * q) * kink(du, dw) + (dm * q * q) * kink(u, w)
    for g, dg in zip(shear, dshear):
        inside += 5 / 6 * modulus / (2 + 2 * nu) * t * g.Trace() * dg.Trace()
        inside -= ng.InnerProduct(ng.Grad(g.Trace()), dm) + ng.InnerProduct(ng.Grad(dg.Trace()), m)
        edges += (m * q * q) * (dg.Trace() * q) + (dm * q * q) * (g.Trace() * q)
    form = ng.BilinearForm(space, symmetric=True, symmetric_storage=True, condense=True)
    form += inside.Compile() * ng.ds + edges.Compile() * ng.ds(element_boundary=True)
    return form


def solve(name, n_r, n_s, degree, only_assemble, has_shear):
    mesh, surface, section, load = {"roof": roof, "flower": flower}[name](n_r, n_s)
    shape = ng.GridFunction(ng.VectorH1(mesh, order=degree))
    shape.Set(surface - ng.CF((ng.x, ng.y, ng.z)), definedon=mesh.Boundaries(".*"), dual=True)
    mesh.SetDeformation(shape)

    clamped = "ends" if name == "flower" else ""
    space = (
        ng.VectorH1(
            mesh,
            order=degree,
            dirichletx_bbnd="ends",
            dirichlety_bbnd=clamped,
            dirichletz_bbnd="ends",
        )
        * ng.HDivDivSurface(mesh, order=degree - 1, discontinuous=True)
        * ng.NormalFacetSurface(mesh, order=degree - 1, dirichlet_bbnd=clamped)
    )
    if has_shear:
        space = space * ng.HCurl(mesh, order=degree - 1, dirichlet_bbnd="ends")
    form = stiffness(space, degree, *section)
    start = time.perf_counter()
    form.Assemble()
    results = {"assembly": time.perf_counter() - start}
    if only_assemble:
        return results

    right = ng.LinearForm(ng.CF(load) * space.TestFunction()[0] * ng.ds).Assemble().vec
    free = space.FreeDofs(True)
    if name == "roof":
        free[space.components[0].Range(1).start] = False  # no sliding along y
    solution = ng.GridFunction(space)
    reduced = (right + form.harmonic_extension_trans * right).Evaluate()
    solution.vec.data = form.mat.Inverse(free, inverse="sparsecholesky") * reduced
    solution.vec.data += form.harmonic_extension * solution.vec
    solution.vec.data += form.inner_solve * right
    return {**results, "energy": ng.InnerProduct(right, solution.vec) / 2}


if __name__ == "__main__":
    ng.SetNumThreads(int(sys.argv[5]))
    ng.SetHeapSize(100_000_000)
    with ng.TaskManager():
        print(json.dumps(solve(sys.argv[1], *map(int, sys.argv[2:5]), "assembly" in sys.argv, "shear" in sys.argv)))
