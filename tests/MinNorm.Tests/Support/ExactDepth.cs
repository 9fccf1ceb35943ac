using static MinNorm.Tests.Exact;

namespace MinNorm.Tests;

/// <summary>Checks the bounds on a signed distance in exact arithmetic, for hulls that are grown by a radius.</summary>
internal static class ExactDepth
{
    public static void CheckLowerBound(Case problem, Solution solution, Dyadic radius)
    {
        Dyadic lower = radius + solution.LowerBound;
        Dyadic[] direction = Lift(solution.Direction);
        Dyadic height =
            Lowest(problem.P, solution.Direction)
            + (problem.Q is null ? 0 : Lowest(problem.Q, [.. solution.Direction.Select(x => -x)]));
        Assert.InRange(solution.Direction.Norm(), 1 - 1e-14, 1 + 1e-14);
        Assert.True(IsAtLeast(height, lower, direction), "the lower bound is above what the direction proves");
    }

    /// <summary>It tries every facet that P − Q could have, so the sets must be small.</summary>
    public static void CheckUpperBound(Case problem, Solution solution, Dyadic radius)
    {
        Dyadic upper = radius + solution.UpperBound;
        (Dyadic[] point, Dyadic total) = Difference(problem, solution);
        if (upper >= 0 && Dot(point, point) <= upper * upper * total * total)
        {
            return;
        }

        Dyadic[][] p = [.. problem.P.Select(Lift)];
        Dyadic[][] q = [.. (problem.Q ?? [new double[problem.Dimension]]).Select(Lift)];
        Dyadic[][] normals = [.. Normals([.. Edges(p), .. Edges(q)], problem.Dimension).Where(n => !(Dot(n, n) <= 0))];
        Assert.NotEmpty(normals);
        foreach (Dyadic[] normal in normals)
        {
            (Dyadic lowP, Dyadic highP) = Range(p, normal);
            (Dyadic lowQ, Dyadic highQ) = Range(q, normal);
            Dyadic depth = upper >= 0 ? 0 : 0 - upper;
            Assert.True(
                IsAtLeast(highP - lowQ, depth, normal) && IsAtLeast(highQ - lowP, depth, normal),
                "a shorter translation than the upper bound allows parts the sets"
            );
        }
    }

    /// <summary>Whether a height along a vector is at least a length, by their squares.</summary>
    private static bool IsAtLeast(Dyadic height, Dyadic length, Dyadic[] vector)
    {
        Dyadic excess = (height * height) - (length * length * Dot(vector, vector));
        return length >= 0 ? height >= 0 && excess >= 0 : height >= 0 || excess <= 0;
    }

    private static (Dyadic Low, Dyadic High) Range(Dyadic[][] points, Dyadic[] normal)
    {
        Dyadic[] heights = [.. points.Select(point => Dot(point, normal))];
        return (heights.Aggregate((a, b) => a <= b ? a : b), heights.Aggregate((a, b) => a >= b ? a : b));
    }

    private static IEnumerable<Dyadic[]> Edges(Dyadic[][] points) =>
        points.SelectMany((a, i) => points.Take(i).Select(b => a.Zip(b, (x, y) => x - y).ToArray()));

    private static IEnumerable<Dyadic[]> Normals(Dyadic[][] edges, int dimension) =>
        dimension switch
        {
            1 =>
            [
                [1],
            ],
            2 => edges.Select(edge => new[] { edge[1], 0 - edge[0] }),
            _ => edges.SelectMany((a, i) => edges.Take(i).Select(b => Cross(a, b))),
        };

    private static Dyadic[] Cross(Dyadic[] a, Dyadic[] b) =>
        Vectors.Make(3, j => (a[(j + 1) % 3] * b[(j + 2) % 3]) - (a[(j + 2) % 3] * b[(j + 1) % 3]));
}
