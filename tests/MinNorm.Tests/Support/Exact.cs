using System.Numerics;

namespace MinNorm.Tests;

/// <summary>
/// An exact rational whose denominator is a power of two. Every double is one, and so are their sums and products.
/// </summary>
internal readonly record struct Dyadic(BigInteger Digits, int Exponent)
{
    public static implicit operator Dyadic(double value)
    {
        Assert.True(double.IsFinite(value));
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new Dyadic((long)Math.ScaleB(value, -exponent), exponent);
    }

    public static Dyadic operator +(Dyadic a, Dyadic b) =>
        a.Digits.IsZero ? b
        : b.Digits.IsZero ? a
        : a.Exponent <= b.Exponent ? new Dyadic(a.Digits + (b.Digits << (b.Exponent - a.Exponent)), a.Exponent)
        : b + a;

    public static Dyadic operator -(Dyadic a, Dyadic b) => a + b with { Digits = -b.Digits };

    public static Dyadic operator *(Dyadic a, Dyadic b) => new(a.Digits * b.Digits, a.Exponent + b.Exponent);

    public static bool operator <=(Dyadic a, Dyadic b) => (a - b).Digits.Sign <= 0;

    public static bool operator >=(Dyadic a, Dyadic b) => b <= a;
}

/// <summary>
/// Checks a solution from its weights and direction in exact arithmetic, comparing squares so that no root is needed.
/// </summary>
internal static class Exact
{
    public static void Check(Case problem, Solution solution)
    {
        (Dyadic[] point, Dyadic total) = Difference(problem, solution);

        // The hull holds point / total, so its norm is at least the distance.
        Dyadic upper = solution.UpperBound,
            lower = solution.LowerBound,
            square = Dot(point, point);
        Assert.True(square <= upper * upper * total * total, "the upper bound is below the norm of the weighted sum");
        Assert.InRange(solution.Distance, solution.LowerBound, solution.UpperBound);
        if (solution.LowerBound > 0)
        {
            Dyadic[] direction = Lift(solution.Direction);
            Dyadic height =
                Lowest(problem.P, solution.Direction)
                + (problem.Q is null ? 0 : Lowest(problem.Q, [.. solution.Direction.Select(x => -x)]));
            Assert.True(
                height >= 0 && lower * lower * Dot(direction, direction) <= height * height,
                "the lower bound is above what the direction proves"
            );
        }

        // The weighted sum is within √g of the answer, g = ‖sum‖² − lower², and the stated point √s from it. √g + √s ≤
        // √e is squared twice.
        Dyadic[] stated =
            solution.Point.Length > 0
                ? Lift(solution.Point)
                : [.. solution.PointP.Zip(solution.PointQ, (p, q) => (Dyadic)p - q)];
        Dyadic[] shift = [.. point.Zip(stated, (sum, claimed) => sum - (total * claimed))];
        Dyadic g = square - (lower * lower * total * total),
            s = Dot(shift, shift),
            rest = (total * total * solution.PointError * solution.PointError) - g - s;
        Assert.True(
            solution.Distance == 0
                ? square <= total * total * solution.PointError * solution.PointError
                : rest >= 0 && 4 * g * s <= rest * rest,
            "the point error is too small"
        );
        if (solution.Status == Status.Optimal)
        {
            Assert.True(upper - lower <= (Dyadic)1e-12 * problem.Scale, "optimal, but the bounds are apart");
        }
    }

    /// <summary>The weighted sum of P less that of Q, times the total of the weights.</summary>
    public static (Dyadic[] Point, Dyadic Total) Difference(Case problem, Solution solution)
    {
        (Dyadic[] point, Dyadic total) = Combine(problem.P, solution.SupportP, solution.WeightsP);
        if (problem.Q is null)
        {
            return (point, total);
        }

        (Dyadic[] other, Dyadic otherTotal) = Combine(problem.Q, solution.SupportQ, solution.WeightsQ);
        return ([.. point.Zip(other, (p, q) => (p * otherTotal) - (q * total))], total * otherTotal);
    }

    /// <summary>
    /// Whether a point is strictly inside a simplex: putting it in the place of any vertex keeps the orientation.
    /// </summary>
    public static bool IsInside(double[][] vertices, double[] point) =>
        Enumerable
            .Range(0, vertices.Length)
            .All(i =>
                Orientation([.. vertices.Select((vertex, k) => k == i ? point : vertex)]) * Orientation(vertices) > 0
            );

    private static int Orientation(double[][] vertices) =>
        Determinant([.. vertices.Select(vertex => Lift([.. vertex, 1]))]).Digits.Sign;

    private static Dyadic Determinant(Dyadic[][] rows) =>
        rows.Length == 0
            ? 1
            : Enumerable
                .Range(0, rows.Length)
                .Select(i =>
                    rows[i][0]
                    * (i % 2 == 0 ? 1 : -1)
                    * Determinant([.. rows.Where((_, k) => k != i).Select(row => row[1..])])
                )
                .Aggregate((a, b) => a + b);

    public static Dyadic[] Lift(double[] vector) => [.. vector.Select(x => (Dyadic)x)];

    public static Dyadic Dot(Dyadic[] a, Dyadic[] b) =>
        a.Zip(b).Aggregate((Dyadic)0, (sum, pair) => sum + (pair.First * pair.Second));

    private static (Dyadic[] Sum, Dyadic Total) Combine(double[][] points, long[] support, double[] weights)
    {
        Assert.Equal(support.Length, support.Distinct().Count());
        Assert.All(weights, weight => Assert.True(weight > 0, "a weight is not positive"));
        Assert.InRange(weights.Sum(), 1 - 1e-13, 1 + 1e-13);
        Dyadic[] shares = Lift(weights);
        return (
            [
                .. Enumerable
                    .Range(0, points[0].Length)
                    .Select(j => Dot(shares, [.. support.Select(row => (Dyadic)points[row][j])])),
            ],
            shares.Aggregate((a, b) => a + b)
        );
    }

    /// <summary>
    /// The exact least height. A point whose rounded height clears the least by a million roundings needs no exact one.
    /// </summary>
    public static Dyadic Lowest(double[][] points, double[] direction)
    {
        Dyadic[] exact = Lift(direction);
        (double[] Point, double Height, double Doubt)[] rough =
        [
            .. points.Select(p => (p, Vectors.Dot(p, direction), (1e-10 * p.Sum(Math.Abs)) + 1e-300)),
        ];
        double ceiling = rough.Min(row => row.Height + row.Doubt);
        return rough
            .Where(row => row.Height - row.Doubt <= ceiling)
            .Select(row => Dot(Lift(row.Point), exact))
            .Aggregate((a, b) => a <= b ? a : b);
    }
}
