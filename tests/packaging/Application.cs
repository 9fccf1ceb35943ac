// A user's program, which test_runtimes.py publishes trimmed and as native code.
using System;
using System.Numerics;
using MinNorm;

Vector3[] corner = [Vector3.Zero, Vector3.UnitX, Vector3.UnitY, Vector3.UnitZ];
PointSet shape = new(corner);
AffinePose moved = Matrix4x4.CreateTranslation(3, 0, 0);
Console.WriteLine(new ReusableSolver().ClosestPair(shape.Posed(moved), shape).Distance);

BatchSolution batch = Solver.Project(shape, shape, options: new SolverOptions { Threads = 2 });
Console.WriteLine(batch.Distances[3]);

Console.WriteLine(Solver.MinNormOracle((_, vertex) => (vertex[0], vertex[1]) = (3, 4), 2).Distance);

try
{
    Solver.MinNormPoint(new PointSet([double.NaN], dimension: 1));
}
catch (SolverException error)
{
    Console.WriteLine(error.Status);
}
