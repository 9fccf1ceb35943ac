using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

/// <summary>The SIMD scans against scalar loops, at every vector width that is loaded.</summary>
public sealed class ScanTests
{
    public static TheoryData<Layout> Layouts => [.. Enum.GetValues<Layout>()];

    /// <summary>Small integers along ±1/2, ±1/4 or ±1/8 make every sum exact, so the order of additions does not matter.</summary>
    [Theory]
    [MemberData(nameof(Layouts))]
    public void HeightsAndLengthsEqualScalarOnesAtEveryTailLength(Layout layout)
    {
        Random random = new(0);
        foreach (int dimension in Enumerable.Range(1, 35).Append(67))
        {
            foreach (int count in Enumerable.Range(1, 41).Append(1100).Append(dimension % 8 == 2 ? 9000 : 64))
            {
                int used = dimension >= 64 ? 64 : dimension >= 16 ? 16 : dimension >= 4 ? 4 : 1;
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

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TheNearestRowIsFoundInEveryPlaceOfASmallSet(Layout layout)
    {
        for (int size = 0; size < 3 * 35 * 35; size++)
        {
            (int dimension, int count, int place) = (1 + (size % 3), 1 + (size / 3 % 35), size / 3 / 35);
            Case problem = new(Make(count, i => Make(dimension, j => i == place % count ? 1.0 : 2 + ((i + j) % 3))));
            Assert.All(Engine.All, engine => Assert.Equal([place % count], engine.Solve(problem, layout, new(), false).SupportP));
        }
    }
}
