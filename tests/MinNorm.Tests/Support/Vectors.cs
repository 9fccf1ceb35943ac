namespace MinNorm.Tests;

/// <summary>Plain scalar vector arithmetic and random vectors.</summary>
internal static class Vectors
{
    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    /// <summary>The length, at any magnitude.</summary>
    public static double Norm(this double[] a)
    {
        double most = a.Max(Math.Abs);
        return most == 0 ? 0 : most * Math.Sqrt(a.Sum(x => x / most * (x / most)));
    }

    public static void AssertNear(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.InRange(expected.Plus(actual, -1).Norm(), 0, tolerance);
    }

    public static double[] Plus(this double[] a, double[] b, double factor = 1) =>
        Make(a.Length, j => a[j] + (factor * b[j]));

    public static double[] Times(this double[] a, double factor) => Make(a.Length, j => a[j] * factor);

    public static T[] Make<T>(int count, Func<int, T> item) => [.. Enumerable.Range(0, count).Select(item)];

    public static double[] Flat(this double[][] rows) => [.. rows.SelectMany(row => row)];

    public static PointSet Set(this double[][] rows) => new(rows.Flat(), rows[0].Length);

    public static double Gaussian(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public static double[] Gaussian(this Random random, int dimension) => Make(dimension, _ => random.Gaussian());

    /// <summary>A Gaussian cloud whose centre lies on the first axis.</summary>
    public static double[][] Cloud(this Random random, int count, int dimension, double shift = 0) =>
        Make(count, _ => Make(dimension, j => random.Gaussian() + (j == 0 ? shift : 0)));

    public static double PowerOfTen(this Random random, double least, double most) =>
        Math.Pow(10, least + ((most - least) * random.NextDouble()));

    /// <summary>A random orthogonal map, as three reflections.</summary>
    public static Func<double[], double[]> Rotation(this Random random, int dimension)
    {
        double[][] normals = Make(3, _ => random.Gaussian(dimension));
        return point => normals.Aggregate(point, (x, n) => x.Plus(n, -2 * Dot(x, n) / Dot(n, n)));
    }
}
