using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>
/// The certificate's promises on the paths that only batches and very large sets take, in exact arithmetic.
/// </summary>
public sealed class LargeAndBatchTests
{
    [Fact]
    public void PairsThatShareVectorLanesAreCertifiedAndIndependent() => Seeds.Check(300, random =>
        {
            int dimension = Math.Min(random.Next(1, 6), 3);
            Case[] problems = Make(random.Next(1, 20), _ =>
                Families.Draw((Family)random.Next(Enum.GetValues<Family>().Length), random, dimension, true)
            );
            Engine engine = Engine.All[random.Next(12) % Engine.All.Length];
            SolverOptions options = new() { Cutoff = random.Next(4) == 0 ? random.NextDouble() : null };
            Assert.All(problems.Zip(engine.SolveBatch(problems, options)), item =>
            {
                (Case problem, Solution solution) = item;
                Assert.InRange(
                    solution.Status,
                    Status.Optimal,
                    options.Cutoff is null ? Status.Optimal : Status.BelowCutoff
                );
                Exact.Check(problem, solution);
                Assert.Equal("", Verifier.VerifyPair(solution, problem.P.Set(), problem.Q!.Set(), options).Reason);
                Assert.Equal(engine.SolveBatch([problem], options)[0].ToString(), solution.ToString());
            });
        });

    /// <summary>
    /// The last pass over a tall set skips rows by what the first one saw. Here a few rows far off the first
    /// direction's axis stand high along it, and yet belong to the answer.
    /// </summary>
    [Fact]
    public void ATallSetHidesNoRowFromTheLastPass() => Seeds.Check(4, random =>
        {
            int dimension = random.Next(4, 20);
            double[][] points = Make(((1 << 20) / dimension) + random.Next(1, 5000), _ =>
                Make(dimension, j => random.NextDouble() + (j == 0 ? 3 : -0.5))
            );
            for (int i = 0; i < 4; i++)
            {
                points[random.Next(points.Length)] = Make(dimension, j => j == 0 ? 2.9
                    : j == 1 ? 0.3
                    : 0.1 * random.Gaussian());
                points[^(1 + (random.Next(2) * random.Next(points.Length)))] = Make(dimension, j => j == 0 ? 3.3
                    : j == 1 ? -random.PowerOfTen(0, 2)
                    : random.Gaussian());
            }

            double factor = Math.ScaleB(1, random.Next(2) * random.Next(-100, 100));
            Case problem = new Case(points).Map(point => [.. point.Select(x => (float)x * factor)]);
            problem = random.Next(2) == 0 ? problem : new Case([new double[dimension]], problem.P);
            foreach (Engine engine in Engine.All)
            {
                Solution solution = engine.Solve(
                    problem,
                    (Layout)random.Next((int)Layout.FloatColumns + 1),
                    new() { Threads = random.Next(3) },
                    random.Next(2) == 0
                );
                Assert.Equal(Status.Optimal, solution.Status);
                Exact.Check(problem, solution);
            }
        });
}
