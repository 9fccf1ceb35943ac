using MinNorm.Numerics;
using MinNorm.Shapes;
using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>The SIMD scans against scalar loops, at every vector width that is loaded.</summary>
public sealed class ScanTests
{
    public static TheoryData<Layout> Layouts => [.. Enum.GetValues<Layout>()];

    /// <summary>
    /// Small integers along ±1/2, ±1/4 or ±1/8 make every sum exact, so the order of additions does not matter.
    /// </summary>
    [Theory]
    [MemberData(nameof(Layouts))]
    public void HeightsAndLengthsEqualScalarOnesAtEveryTailLength(Layout layout)
    {
        Random random = new(0);
        foreach (int dimension in Enumerable.Range(1, 35).Append(67))
        {
            foreach (int count in Enumerable.Range(1, 41).Append(1100).Append(dimension % 8 == 2 ? 9000 : 64))
            {
                int used =
                    dimension >= 64 ? 64
                    : dimension >= 16 ? 16
                    : dimension >= 4 ? 4
                    : 1;
                double[][] points = Make(count, _ => Make(dimension, _ => (double)random.Next(-999, 1000)));
                double[] direction = Make(dimension, j => j < used ? ((2 * random.Next(2)) - 1) / Math.Sqrt(used) : 0);
                random.Shuffle(direction);
                foreach (Engine engine in Engine.All)
                {
                    (double[] heights, double scale) = engine.Scan(Case.Store(points, layout), direction);
                    Assert.Equal(points.Select(point => Dot(point, direction)), heights);
                    Assert.Equal(Math.Sqrt(points.Max(point => Dot(point, point))), scale);
                }
            }
        }
    }

    /// <summary>In the plane a cylinder's bound is tight, so any looser one would hide the lowest row.</summary>
    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, -1e-100)]
    [InlineData(7, -4)]
    public void APassThatSkipsGroupsStillFindsTheLowestRow(int dimension, double factor)
    {
        Random random = new(0);
        double[][] points =
        [
            .. random.Cloud(((1 << 20) / dimension) + 3, dimension, 6).Select(point => point.Times(1 / factor)),
        ];
        using Invocation call = new(null);
        call.Begin(new Solution());
        Hull hull = new(ref call.Run, Engine.View(call, points), factor);
        Sweep sweep = new(ref call.Run, hull.Count, dimension, 64)
        {
            Groups = new GroupBounds(ref call.Run, hull.View, Sweep.Block),
        };
        Row along = call.Run.TakeRow(dimension);
        along.Clear();
        along[0] = 1;
        sweep.Over(ref call.Run, ref hull, along, surveys: true);
        for (int i = 0; i < 20; i++)
        {
            double[] direction = Make(dimension, j => along[j] = j == 0 ? 1 : random.Gaussian() / (2 * dimension));
            (double level, int row) = points
                .Select((point, place) => ((Dot(point, direction) * factor) + 1e-9, place))
                .Min();
            Assert.True(sweep.Groups.LeaveFewInDoubt(hull.InOwnFrame(along), factor, level, sweep.GreatestSquare));
            sweep.Over(ref call.Run, ref hull, along, surveys: false, level);
            Assert.Equal(row, sweep.Lowest.LeastRow);
        }

        call.Run.Arena.Release();
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TheNearestRowIsFoundInEveryPlaceOfASmallSet(Layout layout)
    {
        for (int size = 0; size < 3 * 35 * 35; size++)
        {
            (int dimension, int count, int place) = (1 + (size % 3), 1 + (size / 3 % 35), size / 3 / 35);
            Case problem = new(Make(count, i => Make(dimension, j => i == place % count ? 1.0 : 2 + ((i + j) % 3))));
            Assert.All(Engine.All, engine =>
                Assert.Equal([place % count], engine.Solve(problem, layout, new(), false).SupportP)
            );
        }
    }
}
