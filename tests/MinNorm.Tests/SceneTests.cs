using System.Numerics;

namespace MinNorm.Tests;

public class SceneTests
{
    /// <summary>A rod along x that is 2 long, above a floor, and 40 posts in a row along y.</summary>
    private static readonly Scene Posts = new(
        [new Shape(new double[] { 0, 0, 0, 2, 0, 0 }, 3)],
        [
            Shape.Of(Primitives.HalfSpace([0, 0, 1], -3)),
            .. Enumerable
                .Range(1, 40)
                .Select(y => Shape.Of(Primitives.Cylinder(0.25, 1), translation: new double[] { 0, y, 0 })),
        ],
        [(3, 0)]
    );

    [Fact]
    public void AQuarterTurnMeetsTheFirstPost()
    {
        double[] path = QuarterTurn();
        Assert.Equal([false, true], Posts.Collides(path));
        Assert.Equal(0.75, Posts.Clearance(path).Distances[0], 1e-11);
        Assert.Equal([0, 1, 0, 2, 0, 4, 0, 5, 0, 6], Posts.Contacts(path.AsSpan(16), 3.5).Pairs);
        Solution hit = Posts.Sweep(path);
        Assert.Equal((0, 2), hit.Pair);
        Assert.Equal(Math.Acos(0.25) / Math.Acos(0), hit.Time, 1e-9);
        Assert.Equal(0.25, Posts.Sweep(path.AsSpan(16)).Depth, 1e-11);
        Assert.Null(Posts.Sweep(path.AsSpan(0, 16)).Pair);
    }

    [Fact]
    public void AReusableSolverGivesTheSameAnswersAndAllocatesNothing()
    {
        double[] path = QuarterTurn();
        (long[] pairs, double time, bool[] flags) = (
            Posts.Contacts(path.AsSpan(16), 30).Pairs,
            Posts.Sweep(path).Time,
            new bool[2]
        );
        ReusableSolver solver = new();
        bool Agrees()
        {
            solver.Collides(Posts, path, flags);
            return flags is [false, true]
                && solver.Clearance(Posts, path).Pairs is [0, 2, 0, 2]
                && solver.Contacts(Posts, path.AsSpan(16), 30).Pairs.SequenceEqual(pairs)
                && solver.Sweep(Posts, path).Time == time;
        }

        Assert.True(Agrees());
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool agrees = Agrees();
        Assert.Equal((true, before), (agrees, GC.GetAllocatedBytesForCurrentThread()));
    }

    [Fact]
    public void BadInputIsNamed()
    {
        double[] path = QuarterTurn();
        path[19] = double.NaN;
        Assert.StartsWith(
            "configuration 1: shape 0",
            Assert.Throws<SolverException>(() => Posts.Collides(path)).Message
        );
        Assert.StartsWith(
            "configuration 1: shape 0",
            Assert.Throws<SolverException>(() => new ReusableSolver().Clearance(Posts, path)).Message
        );
        Assert.StartsWith("poses: 5 numbers", Assert.Throws<SolverException>(() => Posts.Sweep(new double[5])).Message);
        Assert.StartsWith("moving: is empty", Assert.Throws<SolverException>(() => new Scene([])).Message);
        Assert.StartsWith("radius", Assert.Throws<SolverException>(() => Primitives.Cone(-1, 1)).Message);
    }

    private static double[] QuarterTurn()
    {
        double[] path = new double[32];
        default(AffinePose).CopyTo(path.AsSpan(0, 16));
        new AffinePose(Matrix4x4.Identity with { M11 = 0, M12 = 1, M21 = -1, M22 = 0 }).CopyTo(path.AsSpan(16));
        return path;
    }
}
