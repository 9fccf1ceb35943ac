namespace MinNorm.Tests;

/// <summary>
/// The certificate's promises on hard input, checked in exact arithmetic, for the managed solver and each native build.
/// </summary>
public abstract class HardInputTests(Method method, int cases)
{
    public static TheoryData<Family> AllFamilies => [.. Enum.GetValues<Family>()];

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void BoundsHoldAndClose(Family family) => Seeds.Check(cases, random =>
        {
            Case problem = Families.Draw(family, random);
            Layout layout =
                random.Next(2) == 0
                    ? Layout.Rows
                    : (Layout)
                        random.Next(family == Family.UniformScale ? (int)Layout.Floats : (int)Layout.FloatColumns + 1);
            problem = layout < Layout.Floats ? problem : problem.Map(point => [.. point.Select(x => (double)(float)x)]);
            Engine engine = Engine.Pick(random);
            SolverOptions options =
                method == Method.Auto
                    ? new()
                    : new()
                    {
                        Method = method,
                        MaxIterations = 2000,
                        MaxDepth = random.Next(2) * random.Next(1, 4),
                    };
            Solution solution = engine.Solve(problem, layout, options, workspace: random.Next(2) == 0);
            Seeds.Describe(
                () =>
                    $"{problem.P.Length} + {problem.Q?.Length} points in {problem.Dimension}D, {layout}, {engine}: {solution}, scale {problem.Scale}",
                () =>
                {
                    Assert.True(
                        solution.Status == Status.Optimal
                            || (
                                solution.Status == Status.IterationLimit && solution.Iterations == options.MaxIterations
                            ),
                        "not optimal"
                    );
                    Exact.Check(problem, solution);
                    Assert.Equal("", problem.Verify(solution).Reason);
                }
            );
        });

    [Fact]
    public void AFarPointLeavesTheDistanceRightToTwelveDigits() => Seeds.Check(cases, random =>
        {
            int dimension = random.Next(1, method == Method.Auto ? 30 : 7);
            double[][] near = random.Cloud(random.Next(1, 60), dimension, 6);
            Case problem = new(near, random.Next(2) == 0 ? null : random.Cloud(random.Next(1, 20), dimension, -6));
            Solution expected = problem.Solve();

            // A point on the far side of the supporting plane changes nothing.
            double[] far = random.Gaussian(dimension);
            double[][] all =
            [
                .. near,
                far.Times(Math.Sign(Vectors.Dot(far, expected.Direction)) * 1e12 * problem.Scale / far.Norm()),
            ];
            random.Shuffle(all);
            Solution solution = Engine
                .Pick(random)
                .Solve(problem with { P = all }, Layout.Rows, new() { Method = method }, false);
            Exact.Check(problem, expected);
            Assert.Equal(Status.Optimal, solution.Status);
            Assert.Equal(expected.Distance, solution.Distance, 1e-12 * expected.Distance);
        });

    [Fact]
    public void AStaleWarmStartCostsNoCorrectness() => Seeds.Check(cases, random =>
        {
            Case problem = Families.Draw((Family)random.Next(Enum.GetValues<Family>().Length), random);
            Case earlier =
                random.Next(2) == 0
                    ? Families.Draw(Family.Cloud, random)
                    : problem.Map(point => point.Plus(random.Gaussian(point.Length), 0.05));
            Solution solution = problem.Solve(
                new()
                {
                    Method = method,
                    WarmStart = earlier.Solve(),
                    MaxIterations = method == Method.Auto ? 0 : 2000,
                }
            );
            Assert.True(
                solution.Status == Status.Optimal
                    || (solution.Status == Status.IterationLimit && method == Method.Recursive),
                solution.ToString()
            );
            Exact.Check(problem, solution);
        });

    [Fact]
    public void BoundsHoldAtAnyIterationLimit() => Seeds.Check(cases, random =>
        {
            Case problem = Families.Draw((Family)random.Next(Enum.GetValues<Family>().Length), random);
            int limit = random.Next(1, 12);
            Solution solution = problem.Solve(new() { Method = method, MaxIterations = limit });
            Assert.Contains(solution.Status, new[] { Status.Optimal, Status.IterationLimit });
            Assert.InRange(solution.Iterations, 0, limit);
            Exact.Check(problem, solution);
        });

    [Fact]
    public void ACutoffIsSettledByTheBounds() => Seeds.Check(cases, random =>
        {
            Case problem = Families.Draw((Family)random.Next(Enum.GetValues<Family>().Length), random);
            double cutoff = problem.Solve().UpperBound * random.PowerOfTen(-0.3, 0.3);
            Solution solution = problem.Solve(
                new()
                {
                    Method = method,
                    Cutoff = cutoff,
                    MaxIterations = method == Method.Auto ? 0 : 2000,
                }
            );
            Exact.Check(problem, solution);
            Assert.True(
                solution.Status switch
                {
                    Status.AboveCutoff => solution.LowerBound > cutoff,
                    Status.BelowCutoff => solution.UpperBound <= cutoff,
                    Status.IterationLimit => method == Method.Recursive,
                    _ => solution.Status == Status.Optimal,
                },
                solution.ToString()
            );
        });
}

public sealed class AutoOnHardInput() : HardInputTests(Method.Auto, 500);

public sealed class RecursiveOnHardInput() : HardInputTests(Method.Recursive, 200);
