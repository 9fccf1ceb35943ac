using MinNorm.Methods.Epa;
using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>Signed distances, radii and casts on hard input.</summary>
public sealed class ContactTests
{
    public static TheoryData<Family> AllFamilies => [.. Enum.GetValues<Family>()];

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void ASignedDistanceIsTheGlobalOneAndItsBoundsClose(Family family) => Seeds.Check(150, random =>
        {
            Case problem = Overlapping(family, random, count: random.Next(1, 7));
            Engine engine = Engine.Pick(random);
            SolverOptions signed = new() { SignedDistance = true };
            Solution found =
                random.Next(2) == 0
                    ? engine.SolvePrepared(problem, signed, preparesQ: true)
                    : engine.Solve(problem, (Layout)random.Next((int)Layout.Floats), signed, random.Next(2) == 0);
            Seeds.Describe(
                () => $"{problem.Dimension}D, {engine}: {found}",
                () =>
                {
                    AssertClosed(problem, found);
                    ExactDepth.CheckUpperBound(problem, found, 0);
                }
            );
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void TheDepthOfManyPointsCloses(Family family) => Seeds.Check(150, random =>
        {
            Case problem = Overlapping(family, random, count: (int)random.PowerOfTen(1, 2.8));
            Engine engine = Engine.Pick(random);
            SolverOptions signed = new() { SignedDistance = true };
            Solution found = engine.Solve(problem, Layout.Rows, signed, workspace: random.Next(2) == 0);
            Solution prepared = engine.SolvePrepared(problem, signed, preparesQ: true);
            Seeds.Describe(
                () => $"{problem.P.Length} points in {problem.Dimension}D, {engine}: {found}, {prepared}",
                () =>
                {
                    AssertClosed(problem, found);
                    AssertClosed(problem, prepared);
                    Assert.True(found.LowerBound <= prepared.UpperBound && prepared.LowerBound <= found.UpperBound);
                }
            );
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void ALimitOrACutoffLeavesValidSignedBounds(Family family) => Seeds.Check(60, random =>
        {
            Case problem = Overlapping(family, random, count: random.Next(1, 7));
            double cutoff = problem.Solve(new() { SignedDistance = true }).Distance * random.PowerOfTen(-1, 1);
            bool isLimited = random.Next(2) == 0;
            SolverOptions options = isLimited
                ? new() { SignedDistance = true, MaxIterations = random.Next(1, 8) }
                : new() { SignedDistance = true, Cutoff = cutoff };
            Solution found = Engine.Pick(random).Solve(problem, Layout.Rows, options, workspace: false);
            Seeds.Describe(
                () => $"{problem.Dimension}D, cutoff {options.Cutoff}: {found}",
                () =>
                {
                    ExactDepth.CheckLowerBound(problem, found, 0);
                    ExactDepth.CheckUpperBound(problem, found, 0);
                    Assert.True(
                        found.Status switch
                        {
                            Status.AboveCutoff => found.LowerBound > cutoff,
                            Status.BelowCutoff => found.UpperBound <= cutoff,
                            Status.IterationLimit => isLimited,
                            _ => found.Status == Status.Optimal,
                        }
                    );
                }
            );
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void RadiiShiftTheBoundsExactly(Family family) => Seeds.Check(60, random =>
        {
            bool isSigned = random.Next(2) == 0;
            Case problem = Families.Draw(family, random, random.Next(1, isSigned ? 4 : 9), true, random.Next(1, 7));
            double[] radii = Make(2, _ => problem.Scale * random.PowerOfTen(-6, 1) * Math.Sign(random.Next(4)));
            Engine engine = Engine.Pick(random);
            PointSet p = engine.Prepare(problem.P, radii[0]);
            PointSet q = engine.Prepare(problem.Q!, radii[1]);
            SolverOptions options = new() { SignedDistance = isSigned };
            Solution found = engine.Solve(p, q, options, workspace: random.Next(2) == 0);
            Verdict verdict = Verifier.VerifyPair(found, p, q, options);
            Seeds.Describe(
                () => $"{problem.Dimension}D, signed {isSigned}: {found}, {verdict}",
                () =>
                {
                    Dyadic radius = (Dyadic)radii[0] + radii[1];
                    Assert.Equal(Status.Optimal, found.Status);
                    Assert.InRange(found.UpperBound - found.LowerBound, 0, 1e-12 * (problem.Scale + radii.Max()));
                    Assert.True(verdict.IsValid);
                    ExactDepth.CheckUpperBound(problem, found, radius);
                    if (isSigned || found.LowerBound > 0)
                    {
                        ExactDepth.CheckLowerBound(problem, found, radius);
                    }
                }
            );
        });

    [Theory]
    [MemberData(nameof(AllFamilies))]
    public void ACastEndsInAContactOrAPlane(Family family) => Seeds.Check(150, random =>
        {
            Case problem = Families.Draw(family, random, random.Next(1, 9), pair: true);
            double[] aim = problem.Q![random.Next(problem.Q.Length)].Plus(problem.P[0], -1);
            double[] start = random.Gaussian(problem.Dimension).Times(problem.Scale * random.Next(3));
            double[] motion = aim.Plus(start, -1)
                .Plus(random.Gaussian(problem.Dimension), problem.Scale * random.Next(2) / 3);
            problem = problem with { P = [.. problem.P.Select(point => point.Plus(start))] };
            Solution found = Solver.Cast(problem.P.Set(), problem.Q!.Set(), motion);
            Verdict verdict = Verifier.VerifyCast(found, problem.P.Set(), problem.Q!.Set(), motion);
            Seeds.Describe(
                () => $"{problem.Dimension}D: {found}, {verdict}",
                () =>
                {
                    Assert.True(verdict.IsValid && found.Status is Status.Optimal or Status.Miss);
                    if (found.Status == Status.Optimal)
                    {
                        (Dyadic[] point, Dyadic total) = Exact.Difference(problem, found);
                        Dyadic[] gap = [.. point.Zip(motion, (x, speed) => x + (total * speed * found.Distance))];
                        Assert.True(Exact.Dot(gap, gap) <= total * total * found.Violation * found.Violation);
                        Assert.InRange(found.Violation, 0, 1e-12 * found.Scale);
                    }
                }
            );
        });

    [Fact]
    public void TheFirstSurfaceFitsItsStackMemory() =>
        Assert.True(Surface.Bytes(DepthSearch.FirstCapacity) + Core.Arena.Alignment <= 8 * SurfaceStorage.Length);

    /// <summary>Sets that often overlap: as drawn, with their means together, or one set twice.</summary>
    private static Case Overlapping(Family family, Random random, int count)
    {
        Case problem = Families.Draw(
            family,
            random,
            random.Next(3) > 0 ? 3 : random.Next(1, 3),
            random.Next(4) > 0,
            count
        );
        double[] shift = Mean(problem.Q ?? [new double[problem.Dimension]]).Plus(Mean(problem.P), -1);
        return random.Next(5) switch
        {
            0 => problem with { Q = problem.P },
            1 or 2 => problem with { P = [.. problem.P.Select(point => point.Plus(shift))] },
            _ => problem,
        };
    }

    private static double[] Mean(double[][] points) => points.Aggregate((a, b) => a.Plus(b)).Times(1.0 / points.Length);

    private static void AssertClosed(Case problem, Solution found)
    {
        SolverOptions signed = new() { SignedDistance = true };
        Verdict verdict = problem.Q is null
            ? Verifier.VerifyPoint(found, problem.P.Set(), signed)
            : Verifier.VerifyPair(found, problem.P.Set(), problem.Q.Set(), signed);
        Assert.Equal(Status.Optimal, found.Status);
        Assert.InRange(found.Distance, found.LowerBound, found.UpperBound);
        Assert.InRange(found.UpperBound - found.LowerBound, 0, (1e-12 * problem.Scale) + (4 * double.Epsilon));
        Assert.True(verdict.IsValid, verdict.ToString());
        ExactDepth.CheckLowerBound(problem, found, 0);
    }
}
