using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>
/// One input for each kind of fault that users of other distance libraries have reported. Each distance is known by
/// construction.
/// </summary>
public sealed class ReportedFaultTests
{
    private const double Tiny = 1.0 / (1 << 26);

    private static readonly Dictionary<string, (Case Problem, double Distance)> Faults = new()
    {
        ["a point above a nearly flat hull"] = (
            new(
                [
                    [-3, -2, 0],
                    [4, -2, 0],
                    [0, 5, 0],
                    [0, 0, -1e-13],
                    [1, 1, -1e-15],
                ],
                [
                    [0.25, 0.5, 0.125],
                ]
            ),
            0.125
        ),
        ["boxes in contact"] = (new(Box(0, 0, 0), Box(1, 0.25, 0.5)), 0),
        ["boxes all but in contact"] = (new(Box(0, 0, 0), Box(1 + Tiny, 0.25, 0.5)), Tiny),
        ["boxes all but in contact, far from the origin"] = (
            new(Box(4096, -8192, 512), Box(4096.5, -8191 + Tiny, 512)),
            Tiny
        ),
        ["axis-aligned cubes, corner to corner"] = (new(Box(0, 0, 0), Box(3, 4, 7)), 7),
        ["axis-aligned cubes, edge to edge"] = (new(Box(0, 0, 0), Box(4, 5, 0)), 5),
        ["aligned cubes that overlap"] = (new(Box(0, 0, 0), Box(0.5, 0, 0)), 0),
        ["a cube and itself"] = (new(Box(2, 2, 2), Box(2, 2, 2)), 0),
        ["polygons with parallel edges"] = (
            new(
                [
                    [0, 0],
                    [8, -6],
                    [-5, -5],
                ],
                [
                    [7, 1],
                    [15, -5],
                    [20, 9],
                ]
            ),
            5
        ),
        ["a final simplex that is collinear"] = (
            new([
                [-2, 1, 0],
                [1, 1, 0],
                [3, 1, 0],
                [-7, 1, 0],
            ]),
            1
        ),
        ["a long, nearly collinear triangle"] = (
            new([
                [-4096, 0.5, 0],
                [4096, 0.5, 0],
                [1024, 0.5 + (1.0 / (1 << 22)), 0],
            ]),
            0.5
        ),
        ["a point in line with a segment but beyond it"] = (
            new(
                [
                    [1, 2, 2],
                    [2, 4, 4],
                ],
                [
                    [5, 10, 10],
                ]
            ),
            9
        ),
        ["a triangle that just misses the origin"] = (
            new([
                [-1, Tiny],
                [2, Tiny],
                [0, 3],
            ]),
            Tiny
        ),
        ["coplanar polygons that overlap"] = (
            new(
                [
                    [0, 0, 1],
                    [4, 0, 1],
                    [4, 4, 1],
                    [0, 4, 1],
                ],
                [
                    [3, 1, 1],
                    [9, 0, 1],
                    [8, 7, 1],
                ]
            ),
            0
        ),
        ["a vertex on a thin triangle's edge"] = (
            new(
                [
                    [0, 0],
                    [64, 16],
                    [32, 8 + Tiny],
                ],
                [
                    [4, 1],
                    [5, -3],
                    [9, -1],
                ]
            ),
            0
        ),
        ["sets of very different size"] = (
            new(
                [
                    [-1e4, -1e4, 0],
                    [3e4, -1e4, 0],
                    [0, 2e4, 0],
                    [0, 0, -1e4],
                ],
                [
                    [5, 3, 12],
                    [6, 3, 13],
                    [5, 4, 13],
                ]
            ),
            12
        ),
    };

    public static TheoryData<string> Names => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheDistanceIsRightInEveryOrderAndOrientation(string name) => Seeds.Check(60, random =>
        {
            (Case problem, double distance) = Faults[name];
            bool turned = random.Next(2) == 0;
            problem = problem.Map(turned ? random.Rotation(problem.Dimension) : point => point);
            random.Shuffle(problem.P);
            foreach (Engine engine in Engine.All)
            {
                Solution solution = engine.Solve(
                    problem,
                    Layout.Rows,
                    new() { Method = (Method)random.Next(2) },
                    false
                );
                Assert.Equal(Status.Optimal, solution.Status);
                Assert.Equal(distance, solution.Distance, 1e-14 * problem.Scale);
                Assert.True(turned || (solution.LowerBound <= distance && distance <= solution.UpperBound));
                Exact.Check(problem, solution);
            }
        });

    private static double[][] Box(params double[] corner) => Make(8, i => Make(3, j => corner[j] + ((i >> j) & 1)));
}
