using System.Runtime.Intrinsics;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>
/// A half-space in the world frame. Its distance from any shape is that of the shape's lowest point along its normal.
/// </summary>
internal readonly struct HalfSpace
{
    /// <summary>Pivot over greatest entry, 2^-40, under which a pose's matrix counts as singular.</summary>
    private const double Singular = 1.0 / (1L << 40);

    /// <summary>
    /// Sine, 2^-90, of the angle under which a motion is parallel to the plane, as 31 digits cannot tell.
    /// </summary>
    private const double Parallel = Singular / (1L << 50);

    /// <summary>The normal R⁻ᵀn, to 31 digits and times a power of two; and its length.</summary>
    private readonly Ptr<Compensated> _normal;
    private readonly double _length;
    private readonly long _dimension;

    /// <summary>The height of the plane above the translation, in the caller's unit.</summary>
    private readonly double _level;

    /// <summary>The view has been checked. A rough normal is right to a few roundings, and may be quicker.</summary>
    private HalfSpace(ref Run run, in Points view, bool mayBeRough, string name)
    {
        _dimension = view.Dimension;
        _normal = run.Take<Compensated>(_dimension);
        Ptr<double> given = view.Header.Sizes;
        double unit = Thresholds.UnitFor(Survey.Magnitude(ref run, Points.Of(given, 1, _dimension, _dimension), name));
        for (long j = 0; j < _dimension && !run.Failed; j++)
        {
            _normal[j] = given[j] * unit;
        }

        if (view.Rotation.Exists && !run.Failed && !(mayBeRough && TryRotate(view)))
        {
            Eliminate(ref run, view.Rotation, name);
        }

        for (long j = 0; j < _dimension && !run.Failed; j++)
        {
            _length += _normal[j].High * _normal[j].High;
        }

        _length = Math.Sqrt(_length);
        _level = given[_dimension] * unit / _length;
    }

    private Quad Normal3 =>
        Vector256.Create(
            _normal[0].High,
            _dimension > 1 ? _normal[1].High : 0,
            _dimension > 2 ? _normal[2].High : 0,
            0
        );

    public static double Bytes(long dimension) => ((2 * dimension) + 4) * Row.Bytes(dimension);

    public static Status Solve(ref Run run, OneOrTwo<Points> sets, ref BodyPair pair, ref Result result)
    {
        int side = sets.P.Outline == Outline.HalfSpace ? 0 : 1;
        HalfSpace plane = new(ref run, sets[side], mayBeRough: true, sets.NameOf(side));
        if (run.Failed)
        {
            return run.Stop;
        }

        // In the sum P − Q, this is the direction along which the half-space has a lowest height.
        ref Body own = ref pair.Bodies[side];
        ref Body other = ref pair.Bodies[1 - side];
        Row direction = pair.Plane.Direction;
        for (long j = 0; j < pair.Dimension; j++)
        {
            direction[j] = -own.Sign * plane._normal[j].High / plane._length;
        }

        double floor = direction.Dot(own.Shift) - (plane._level * pair.Plane.Unit);
        pair.Plane.Lowest = other.Lowest(ref run, direction, out long row) + floor;

        // The normal's own rounding tilts the plane, all the way from its translation to the other shape.
        double tilt = Thresholds.Sum((pair.Dimension / 2) + 32) * pair.Mass;
        pair.Plane.HeightError += tilt;
        pair.Plane.PoseError += tilt;
        other.Place(other.Own, pair.Closest[1 - side]);
        double distance = direction.Dot(pair.Closest[1 - side]) + floor;
        bool isSigned = run.Options.SignedDistance != 0 && pair.Plane.Floor <= 0;
        pair.Point.Set(direction, isSigned ? distance : Math.Max(distance, 0));
        pair.Closest[side].SetSum(pair.Point, pair.Closest[1 - side], -1);
        BodyPair.ListOne(0, ref result.Side(side));
        BodyPair.ListOne(row, ref result.Side(1 - side));
        run.Passes++;
        return isSigned
            ? pair.PublishSigned(run.Options, distance, ref result)
            : pair.Publish(run.Options, Status.PrecisionLimit, ref result);
    }

    /// <summary>
    /// The speed at which P closes on Q, of which one is a half-space. It is right to a few roundings however small it
    /// is, as the least tilt leads to a contact in the end.
    /// </summary>
    public static double Approach(ref Run run, OneOrTwo<Points> sets, Ptr<double> motion)
    {
        int side = sets.P.Outline == Outline.HalfSpace ? 0 : 1;
        Arena callers = run.Arena;
        run.Arena = callers.Share(0, 1);
        HalfSpace plane = new(ref run, sets[side], mayBeRough: false, sets.NameOf(side));
        double unit = Thresholds.UnitFor(
            Survey.Magnitude(ref run, Points.Of(motion, 1, plane._dimension, plane._dimension), "motion")
        );
        Compensated rate = default;
        double size = 0;
        for (long j = 0; j < plane._dimension && !run.Failed; j++)
        {
            rate += plane._normal[j] * (motion[j] * unit);
            size += Math.Abs(plane._normal[j].High * motion[j] * unit);
        }

        run.ReturnScratch(callers);
        return Math.Abs(rate.High) > Parallel * size ? (1 - (2 * side)) * rate.High / plane._length / unit : 0;
    }

    /// <summary>The height of its plane in the world along its unit normal, in up to three dimensions.</summary>
    public static double PlaneOf(ref Run run, in Points view, out Quad normal)
    {
        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        Arena callers = run.BorrowScratch(stack);
        HalfSpace plane = new(ref run, view, mayBeRough: false, "points");
        normal = run.Failed ? default : plane.Normal3 / plane._length;
        run.ReturnScratch(callers);
        return plane._level
            + (view.Translation.Exists ? Quads.Dot(normal, Vec3.Read(view.Translation, view.Dimension).AsQuad()) : 0);
    }

    /// <summary>A matrix that is orthogonal to rounding is its own inverse transpose.</summary>
    private bool TryRotate(in Points view)
    {
        if (_dimension > 3)
        {
            return false;
        }

        Unsafe.SkipInit(out Pose pose);
        pose.Read(view, 0);
        (double least, double most) = pose.Stretches(_dimension);
        bool isRigid = 1 - least <= 20 * Thresholds.Roundoff && most - 1 <= 20 * Thresholds.Roundoff;
        Quad turned = pose.Carry(Normal3);
        for (int j = 0; isRigid && j < _dimension; j++)
        {
            _normal[j] = turned[j];
        }

        return isRigid;
    }

    /// <summary>Solves Rᵀm = n by Gauss's elimination with exchanges of rows.</summary>
    private void Eliminate(ref Run run, Ptr<double> rotation, string name)
    {
        long order = _dimension;
        Ptr<Compensated> matrix = run.Take<Compensated>(order * order);
        double least = Singular * Survey.Magnitude(ref run, Points.Of(rotation, order, order, order), name);
        for (long i = 0; i < order * order && !run.Failed; i++)
        {
            matrix[i] = rotation[(i % order * order) + (i / order)];
        }

        for (long k = 0; k < order && !run.Failed; k++)
        {
            long pivot = k;
            for (long i = k + 1; i < order; i++)
            {
                pivot = Math.Abs(matrix[(i * order) + k].High) > Math.Abs(matrix[(pivot * order) + k].High) ? i : pivot;
            }

            for (long j = k; j < order; j++)
            {
                (matrix[(k * order) + j], matrix[(pivot * order) + j]) = (
                    matrix[(pivot * order) + j],
                    matrix[(k * order) + j]
                );
            }

            (_normal[k], _normal[pivot]) = (_normal[pivot], _normal[k]);
            run.Require(
                Math.Abs(matrix[(k * order) + k].High) > least,
                Status.BadArgument,
                name,
                "is a half-space, and its pose's matrix is singular"
            );
            for (long i = k + 1; i < order; i++)
            {
                Compensated factor = matrix[(i * order) + k] / matrix[(k * order) + k];
                for (long j = k + 1; j < order && factor.High != 0; j++)
                {
                    matrix[(i * order) + j] -= factor * matrix[(k * order) + j];
                }

                _normal[i] -= factor * _normal[k];
            }

            run.Charge(8 * order * order);
        }

        for (long k = order - 1; k >= 0 && !run.Failed; k--)
        {
            for (long j = k + 1; j < order; j++)
            {
                _normal[k] -= matrix[(k * order) + j] * _normal[j];
            }

            _normal[k] /= matrix[(k * order) + k];
        }
    }
}
