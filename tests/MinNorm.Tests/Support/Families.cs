using static MinNorm.Tests.Vectors;

namespace MinNorm.Tests;

public enum Family
{
    Cloud,
    Duplicates,
    NearDuplicates,
    LowRank,
    Needle,
    Lattice,
    Cube,
    Curve,
    ParallelFaces,
    OriginOnBoundary,
    UniformScale,
    MixedLengths,
    FarFromOrigin,
    Sphere,
}

/// <summary>Seeded inputs of the kinds that break distance solvers.</summary>
internal static class Families
{
    public static Case Draw(Family family, Random random)
    {
        int dimension = random.Next(100) switch
        {
            < 40 => random.Next(1, 4),
            < 85 => random.Next(2, 13),
            < 98 => random.Next(13, 51),
            _ => random.Next(51, 201),
        };
        return Draw(family, random, dimension, random.Next(2) == 0);
    }

    /// <summary>Without a count, each set has a random one.</summary>
    public static Case Draw(Family family, Random random, int dimension, bool pair, int? count = null)
    {
        switch (family)
        {
            case Family.ParallelFaces:
                double gap = random.Next(5) == 0 ? 0 : random.PowerOfTen(-17, -3);
                return new Case(
                    Wall(random, dimension, gap, 1, count),
                    pair ? Wall(random, dimension, 0, -1, count) : null
                ).Map(random.Rotation(dimension));
            case Family.OriginOnBoundary:
                return new Case(
                    Touching(random, dimension, 1, count),
                    pair ? Touching(random, dimension, -1, count) : null
                ).Map(random.Next(4) == 0 ? point => point : random.Rotation(dimension));
            case Family.UniformScale:
                double factor = random.PowerOfTen(-200, 200);
                return Draw((Family)random.Next((int)Family.UniformScale), random, dimension, pair, count)
                    .Map(point => point.Times(factor));
            case Family.FarFromOrigin:
                double[] offset = random.Gaussian(dimension);
                return Draw((Family)random.Next((int)Family.UniformScale), random, dimension, true, count)
                    .Map(point => point.Plus(offset, 1e7 / offset.Norm()));
            default:
                return new Case(
                    Hull(family, random, dimension, count),
                    pair ? Hull(family, random, dimension, count) : null
                );
        }
    }

    private static int Count(Random random, int dimension) =>
        random.Next(100) is int roll && roll < 90
            ? random.Next(1, (3 * dimension) + 12)
            : random.Next(1, roll < 99 || dimension > 12 ? 400 : 3000);

    private static double[][] Hull(Family family, Random random, int dimension, int? size)
    {
        int count = size ?? Count(random, dimension);
        double[] shift = random.Gaussian(dimension).Times(random.Next(4) == 0 ? 0 : random.PowerOfTen(-2, 0.7));
        double[][] few = random.Cloud(random.Next(1, dimension + 2), dimension);
        double small = random.PowerOfTen(-17, -4);
        int rank = Math.Min(few.Length, random.Next(3) == 0 ? dimension : random.Next(1, 3));
        int[] steps = Make(dimension, _ => random.Next(-2, 3) * random.Next(2));
        Func<double[], double[]> turn = random.Next(2) == 0 ? point => point : random.Rotation(dimension);
        return Make(count, _ => family switch
            {
                Family.Duplicates => few[random.Next(few.Length)].Plus(shift),
                Family.NearDuplicates => few[random.Next(few.Length)]
                    .Plus(shift)
                    .Plus(random.Gaussian(dimension), small),
                Family.LowRank => few.Take(rank).Aggregate(shift, (sum, axis) => sum.Plus(axis, random.Gaussian())),
                Family.Needle => shift.Plus(few[0], 10 * random.Gaussian()).Plus(random.Gaussian(dimension), small),
                Family.Lattice => turn(Make(dimension, j => (double)(random.Next(-1, 2) + steps[j]))),
                Family.Cube => turn(Make(dimension, j => random.Next(2) + (steps[j] / 2.0))),
                Family.Curve => OnCurve((2 * random.NextDouble()) - 1, dimension, rank > 1).Plus(shift),
                Family.MixedLengths => random.Gaussian(dimension).Plus(shift).Times(random.PowerOfTen(-8, 8)),
                Family.Sphere => OnSphere(random.Gaussian(dimension))
                    .Plus(shift, shift.Norm() > 0 ? (1 + small) / shift.Norm() : 0),
                _ => random.Gaussian(dimension).Plus(shift),
            });
    }

    private static double[] OnSphere(double[] point) => point.Times(1 / point.Norm());

    private static double[] OnCurve(double t, int dimension, bool moment) =>
        Make(dimension, j => moment ? Math.Pow(t, j + 1) : Math.Cos((j + 1) * 3 * t));

    /// <summary>Points on the plane x₀ = level, and perhaps some behind it.</summary>
    private static double[][] Wall(Random random, int dimension, double level, int side, int? count)
    {
        double depth = random.Next(2) == 0 ? 0 : random.PowerOfTen(-14, 0);
        return Make(count ?? Count(random, dimension), _ =>
            Make(dimension, j =>
                j > 0 ? random.Gaussian() : level + (side * random.Next(2) * depth * random.NextDouble())
            )
        );
    }

    /// <summary>A vertex, an edge, a face or a full simplex around the origin, with more points on one side.</summary>
    private static double[][] Touching(Random random, int dimension, int side, int? count)
    {
        int corners = random.Next(2) == 0 ? random.Next(1, 4) : random.Next(1, dimension + 2);
        double[][] face = Make(corners, _ =>
            Make(dimension, j => j > 0 || corners > dimension ? random.Gaussian() : 0)
        );
        double[] centre = face.Aggregate((a, b) => a.Plus(b)).Times(1.0 / corners);
        double[][] points =
        [
            .. face.Select(point => point.Plus(centre, -1)),
            .. Make(count ?? Count(random, dimension), _ =>
                Make(dimension, j => j > 0 ? random.Gaussian() : side * random.NextDouble())
            ),
        ];
        random.Shuffle(points);
        return points;
    }
}
