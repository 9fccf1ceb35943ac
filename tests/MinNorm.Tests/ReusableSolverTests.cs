using System.Numerics;
using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>The solver for inner loops, and the types of System.Numerics.</summary>
public sealed class ReusableSolverTests
{
    private static readonly Vector3[] Box = Make(8, i => new Vector3(i & 1, i & 2, i & 4));
    private static readonly PreparedHull Rounded = new(new PointSet(Box), radius: 0.25);
    private static readonly double[] Tall = new Random(0).Cloud(20_000, 30, 3).Flat();
    private static readonly double[] Identity = [1, 0, 0, 0, 1, 0, 0, 0, 1];
    private static readonly double[] Ones = [1, 1, 1];
    private static readonly Matrix4x4 Away = Matrix4x4.CreateRotationZ(1) * Matrix4x4.CreateTranslation(9, 0, 0);
    private static readonly Shape[] Shapes =
    [
        new(Identity, 3, Translation: Ones),
        Shape.Of(Rounded) with
        {
            Pose = Away,
        },
    ];
    private static readonly VertexOracle Cube = LowestOfCube;
    private static readonly bool[] Inside = new bool[200];

    /// <summary>Each problem's first number, from a reusable solver and from the static one.</summary>
    private static readonly Dictionary<
        string,
        (Func<ReusableSolver, double> Reused, Func<SolverOptions, double> Fresh)
    > Calls = new()
    {
        ["pair"] = (
            it => it.ClosestPair(new(Box), Rounded.Posed(Away)).Distance,
            it => Solver.ClosestPair(new(Box), Rounded.Posed(Away), it).Distance
        ),
        ["tall"] = (
            it => it.MinNormPoint(new(Tall, 30)).Distance,
            it => Solver.MinNormPoint(new(Tall, 30), it).Distance
        ),
        ["wide"] = (
            it => it.MinNormPoint(new(Tall, 4000)).Distance,
            it => Solver.MinNormPoint(new(Tall, 4000), it).Distance
        ),
        ["cast"] = (
            it => it.Cast(new(Box), Rounded.Posed(Away), [1, 0, 0]).Distance,
            it => Solver.Cast(new(Box), Rounded.Posed(Away), [1, 0, 0], options: it).Distance
        ),
        ["gram"] = (
            it => it.MinNormGram(new(Identity, 3)).Distance,
            it => Solver.MinNormGram(new(Identity, 3), it).Distance
        ),
        ["polyhedron"] = (
            it => it.MinNormPolyhedron(Corner).Distance,
            it => Solver.MinNormPolyhedron(Corner, it).Distance
        ),
        ["oracle"] = (it => it.MinNormOracle(Cube, 5).Vertices[0], it => Solver.MinNormOracle(Cube, 5, it).Vertices[0]),
        ["project"] = (
            it => it.Project(Rounded, Queries).Distances[7],
            it => Solver.Project(Rounded, Queries, it).Distances[7]
        ),
        ["cone"] = (
            it => it.ProjectCone(new(Identity, 3), Queries).Distances[7],
            it => Solver.ProjectCone(new(Identity, 3), Queries, it).Distances[7]
        ),
        ["cone from products"] = (
            it => it.ProjectConeGram(new(Identity, 3), new(Ones, 3), [7]).Distances[0],
            it => Solver.ProjectConeGram(new(Identity, 3), new(Ones, 3), [7], it).Distances[0]
        ),
        ["pairs"] = (
            it => it.ClosestPairs(Shapes, [(1, 0)], weights: true).Distances[0],
            it => Solver.ClosestPairs(Shapes, [(1, 0)], it).Distances[0]
        ),
        ["vertices"] = (it => it.ExtremePoints(Queries).Length, it => Solver.ExtremePoints(Queries, it).Length),
        ["contains"] = (CountInside, it => Solver.Contains(Rounded, Queries, it).Count(inside => inside)),
    };

    public static TheoryData<string> AllCalls => [.. Calls.Keys];

    private static PointSet Queries => new(Tall.AsSpan(0, 600), 3);

    private static ConstraintSet Corner =>
        new(3)
        {
            A = new(Identity, 3),
            B = Ones,
            Target = Identity.AsSpan(0, 3),
        };

    [Theory]
    [MemberData(nameof(AllCalls))]
    public void AWarmSolverAllocatesNothingAndAnswersAsTheStaticOne(string name)
    {
        using CancellationTokenSource source = new();
        (Func<ReusableSolver, double> reused, Func<SolverOptions, double> fresh) = Calls[name];
        foreach (
            SolverOptions options in new SolverOptions[]
            {
                new(),
                new() { Cancellation = source.Token },
            }
        )
        {
            ReusableSolver solver = new(options) { Warm = options.Cancellation.CanBeCanceled };
            foreach (Func<ReusableSolver, double> other in Calls.Values.Select(call => call.Reused))
            {
                other(solver);
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            double first = reused(solver);
            double second = reused(solver);
            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            AssertNear([fresh(options), fresh(options)], [first, second], 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(ContactTests.AllFamilies), MemberType = typeof(ContactTests))]
    public void OneSolverCertifiesProblemsOfEverySizeInTurn(Family family)
    {
        ReusableSolver solver = new();
        Seeds.Check(40, random =>
        {
            Case problem = Families.Draw(family, random);
            solver.Warm = random.Next(2) == 0;
            SolutionView answer = problem.Q is null
                ? solver.MinNormPoint(problem.P.Set())
                : solver.ClosestPair(problem.P.Set(), problem.Q.Set());
            Assert.Equal(Status.Optimal, answer.Status);
            Exact.Check(problem, answer.ToSolution());
        });
    }

    [Fact]
    public void AHintKeptForAPairSavesSteps()
    {
        ReusableSolver solver = new(new() { SignedDistance = true });
        AffinePose skew = new(Quaternion.CreateFromYawPitchRoll(1, 2, 3), new Vector3(0.3f, 9, 1));
        WarmHint hint = default;
        Solution cold = solver.ClosestPair(new(Box), Rounded.Posed(skew), ref hint).ToSolution();
        Assert.Equal(-1.25, solver.ClosestPair(new(Box), Rounded).Distance, 1e-14);
        SolutionView warm = solver.ClosestPair(new(Box), Rounded.Posed(skew), ref hint);
        Assert.Equal(cold.Distance, warm.Distance, 1e-14);
        Assert.True(warm.Iterations < cold.Iterations);
    }

    [Fact]
    public void APoseMovesAPointAsSystemNumericsDoes() => Seeds.Check(50, random =>
        {
            Vector3 Draw() => new((float)random.Gaussian(), (float)random.Gaussian(), (float)random.Gaussian());
            (Vector3 point, Vector3 shift) = (Draw(), Draw());
            Quaternion turn = new(Draw(), (float)random.Gaussian());
            Matrix4x4 matrix =
                Matrix4x4.CreateScale(Draw())
                * Matrix4x4.CreateFromQuaternion(Quaternion.Normalize(turn))
                * Matrix4x4.CreateTranslation(shift);
            Matrix3x2 flat = Matrix3x2.CreateSkew(0.3f, 0.1f) * Matrix3x2.CreateRotation(shift.Z, shift.AsVector2());
            ReusableSolver solver = new();
            PointSet one = new([point]);
            Vector3 byMatrix = solver.MinNormPoint(one.Posed(matrix)).Point.ToVector3();
            Vector3 byQuaternion = solver.MinNormPoint(one.Posed(new AffinePose(turn, shift))).Point.ToVector3();
            Vector2 inPlane = solver.MinNormPoint(new PointSet([point.AsVector2()]).Posed(flat)).Point.ToVector2();
            Assert.InRange(Vector3.Distance(byMatrix, Vector3.Transform(point, matrix)), 0, 1e-5);
            Assert.InRange(Vector3.Distance(byQuaternion, Vector3.Transform(point, turn) + shift), 0, 1e-5);
            Assert.InRange(Vector2.Distance(inPlane, Vector2.Transform(point.AsVector2(), flat)), 0, 1e-5);
        });

    [Fact]
    public void AnErrorLeavesTheSolverUsable()
    {
        ReusableSolver solver = new() { Warm = true };
        Assert.Contains(
            "transposed",
            Assert.Throws<SolverException>(() => new AffinePose(Matrix4x4.Transpose(Away))).Message,
            StringComparison.Ordinal
        );
        Assert.Throws<SolverException>(() => solver.MinNormPoint(Rounded.Posed(Matrix3x2.Identity)));
        Assert.Throws<SolverException>(() => solver.MinNormPoint(new([Vector3.NaN])));
        Assert.Throws<SolverException>(() => solver.MinNormPoint(default));
        Assert.Throws<SolverException>(() => solver.Contains(Rounded, Queries, new bool[3]));
        Assert.Throws<InvalidOperationException>(() => solver.MinNormOracle((_, _) => solver.MinNormPoint(Rounded), 2));
        Assert.Equal(1, solver.Project(Rounded, new([Vector3.NaN, Vector3.One])).Failures);
        Assert.Equal(5, solver.MinNormPoint(new([new Vector2(3, 4)])).Distance);
    }

    private static void LowestOfCube(ReadOnlySpan<double> direction, Span<double> vertex)
    {
        for (int j = 0; j < vertex.Length; j++)
        {
            vertex[j] = direction[j] >= 0 ? 1 : 2;
        }
    }

    private static double CountInside(ReusableSolver solver)
    {
        solver.Contains(Rounded, Queries, Inside);
        return Inside.AsSpan().Count(true);
    }
}
