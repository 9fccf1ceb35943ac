using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>
/// Sizes at which the block steps run, in float64 and in float32, with each certificate checked exactly.
/// </summary>
public sealed class BlockTests
{
    public static TheoryData<Family> AllFamilies => [.. Enum.GetValues<Family>()];

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void HardInputEndsWithClosedBounds(Family family) => Seeds.Check(6, random =>
        {
            (int dimension, int count) = random.Next(3) switch
            {
                0 => ((32 * random.Next(16, 22)) + random.Next(2), random.Next(4, 16)),
                1 => (random.Next(130, 200), random.Next(20, 64)),
                _ => (random.Next(200, 230), random.Next(128, 150)),
            };
            Case problem = Families.Draw(family, random, dimension, random.Next(2) == 0, count: count);
            Solution solution = Engine
                .Pick(random)
                .Solve(problem, (Layout)random.Next((int)Layout.Floats), new(), workspace: random.Next(2) == 0);
            Assert.Equal(Status.Optimal, solution.Status);
            Exact.Check(problem, solution);
        });

    [Fact]
    public void ALargeSupportTakesFewStepsFromAnyStartAndAtAnyScale() => Seeds.Check(8, random =>
        {
            int dimension = random.Next(400, 460);
            double factor = random.PowerOfTen(-200, 200);
            double[][] Cloud(double offset) =>
                Make(random.Next(140, 330), _ => Make(dimension, _ => (random.Gaussian() + offset) * factor));
            Case problem = new(Cloud(0.05), random.Next(2) == 0 ? Cloud(-0.05) : null);
            Engine engine = Engine.Pick(random);
            Layout layout = (Layout)random.Next((int)Layout.Floats);
            Solution cold = engine.Solve(problem, layout, new(), workspace: random.Next(2) == 0);
            Solution shared = engine.Solve(problem, layout, new() { Threads = 3 }, workspace: true);
            Solution warm = engine.Solve(problem, layout, new() { WarmStart = cold }, workspace: false);
            Solution limited = engine.Solve(problem, layout, new() { MaxIterations = 1 }, workspace: false);
            Assert.Equal(
                [Status.Optimal, Status.Optimal, Status.IterationLimit],
                [cold.Status, warm.Status, limited.Status]
            );
            Assert.True(cold.SupportP.Length > 50 && cold.Iterations < 40 && warm.Iterations < 40, $"{cold}");
            Assert.Equal(cold.Point, shared.Point);
            Exact.Check(problem, cold);
            Exact.Check(problem, warm);
            Exact.Check(problem, limited);
        });

    [Fact]
    public void ThreadsThatWaitForEachOtherEndWhenCancelled()
    {
        Random random = new(0);
        Case problem = new(Make(700, _ => Make(900, _ => random.Gaussian())), null);
        double distance = problem.Solve(new()).Distance;
        for (int milliseconds = 0; milliseconds < 24; milliseconds += 2)
        {
            using CancellationTokenSource source = new(milliseconds);
            Solution cut = problem.Solve(new() { Threads = 3, Cancellation = source.Token });
            Assert.Contains(cut.Status, new[] { Status.Cancelled, Status.Optimal });
            Assert.InRange(distance, cut.LowerBound, cut.UpperBound);
        }
    }
}
