using System.Diagnostics.CodeAnalysis;
using MinNorm.Shapes;

namespace MinNorm.Problems.Polyhedra;

/// <summary>One side of a constraint. Reversed, it is an equality seen from above, or an upper bound.</summary>
internal readonly record struct HalfSpace(long Number, bool IsReversed)
{
    /// <summary>Both fields in one number, as a face stores them.</summary>
    public long Id => (2 * Number) + (IsReversed ? 1 : 0);

    public double Sign => IsReversed ? -1 : 1;

    public static HalfSpace Of(long id) => new(id / 2, id % 2 == 1);
}

/// <summary>
/// A polyhedron's constraints in one numbering: inequalities, equalities, coordinates. Each reads as a · x ≥ b,
/// with x measured from the target if there is one.
/// </summary>
internal struct Constraints
{
    /// <summary>
    /// Length over norm, 2^-100, that compensated arithmetic cannot tell from zero: 64 of its roundings.
    /// </summary>
    public const double CompensatedNoise = Thresholds.Noise * Thresholds.Noise;

    /// <summary>
    /// Violation over edge length for a constraint, 2^-45: rounded copies of one equality must not count as a
    /// contradiction.
    /// </summary>
    public const double ConstraintNoise = 1.0 / (1L << 45);

    /// <summary>Columns that all rows go through together, so that the vectors beside them stay in the first cache.</summary>
    public const int Stretch = 1024;

    /// <summary>Trailing zero bits that mark a number as exact. A rounded one has that many once in 32 times.</summary>
    private const int SpareBitsOfExactData = 5;

    public readonly long Dimension;

    /// <summary>The number of inequalities and equalities.</summary>
    public readonly long RowCount;

    /// <summary>The distance from the origin to the farthest constraint; zero if the origin is feasible.</summary>
    public double Farthest;

    /// <summary>A length by which every constraint is moved outwards.</summary>
    public double Widening;

    public Target Target;

    /// <summary>Some coordinate has a bound; and one whose lower bound is above its upper one, or -1.</summary>
    public bool HasBounds;
    public long CrossedCoordinate = -1;

    public readonly Polyhedron Set;

    /// <summary>One over the length of each row, and its right-hand side times that.</summary>
    private readonly Ptr<double> _inverses;
    private readonly Ptr<double> _offsets;
    private readonly Row _normal;

    public Constraints(ref Run run, in Polyhedron set)
    {
        Set = set;
        Dimension = set.Dimension;
        RowCount = set.A.Count + set.AEq.Count;
        _inverses = run.Take<double>(RowCount + Lanes.Widest);
        _offsets = run.Take<double>(RowCount + Lanes.Widest);
        _normal = run.TakeRow(Dimension);
        Target = new Target(ref run, RowCount, Dimension);
    }

    /// <summary>
    /// The power of two that x and b are measured in. Near the answer's norm, it keeps a and b comparable.
    /// </summary>
    public double Unit
    {
        readonly get;
        set
        {
            field = value;
            InverseUnit = 1 / value;
        }
    }

    public double InverseUnit { get; private set; }

    public readonly long Count => RowCount + Dimension;

    /// <summary>The target's length in units. Rounding is relative to this plus a point's norm.</summary>
    public readonly double TargetLength => Target.Length / Unit;

    public static double Bytes(double count, double rowBytes) =>
        (16 * count) + rowBytes + (8 * Arena.Alignment) + Target.Bytes(count, rowBytes);

    /// <summary>Checks every number, measures the rows, and picks the unit.</summary>
    public void Survey(ref Run run)
    {
        Target.Survey(ref run, Dimension);
        SurveyRows(ref run, Set.A, Set.B, 0, "a", "b");
        SurveyRows(ref run, Set.AEq, Set.BEq, Set.A.Count, "a_eq", "b_eq");
        if (Target.Exists && !run.Stopped)
        {
            Target.Measure(ref run, this);
        }

        for (long number = 0; number < RowCount && !run.Stopped; number++)
        {
            FindOffset(ref run, number);
        }

        SurveyBounds(ref run);
        Unit = 1 / Thresholds.UnitFor(Math.Max(Farthest, CompensatedNoise * Target.Length));
    }

    /// <summary>The caller's own bounds, on one vector of coordinates. Beyond the dimension there are none.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly (Lane Lower, Lane Upper) BoundsAt(long first) =>
        (
            Unpadded.Read(Set.Lower, first, Dimension, double.NegativeInfinity),
            Unpadded.Read(Set.Upper, first, Dimension, double.PositiveInfinity)
        );

    public readonly bool IsInequality(long number) => number < Set.A.Count;

    /// <summary>One over the length of a constraint's row.</summary>
    public readonly double Inverse(long number) => number < RowCount ? _inverses[number] : 1;

    /// <summary>A row's length is subnormal, so its products lose digits and its inverse is too small.</summary>
    public readonly bool IsSubnormal(long number) => Inverse(number) == double.MaxValue;

    public readonly void RefuseAsTooShort(ref Run run, long number) =>
        run.Fail(
            Status.TooLarge,
            IsInequality(number) ? "a"
                : number < RowCount ? "a_eq"
                : "lower or upper",
            "row # is too short for a double to hold its multiplier; scale it and its right-hand side",
            IsInequality(number) ? number : number - (number < RowCount ? Set.A.Count : RowCount)
        );

    /// <summary>
    /// The power of two that brings a row's length near one. Unlike <see cref="Inverse"/>, it rounds nothing.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double ExactFactor(long number) =>
        number < RowCount ? Thresholds.PowerOfTwoBelow(_inverses[number]) : 1;

    /// <summary>
    /// Writes the signed distance from a point to each constraint, in units. It is negative where the point is outside.
    /// </summary>
    public readonly void Measure(ref Run run, Row point, Ptr<double> slacks)
    {
        double widening = Widening / Unit;
        long first = 0;
        while (first < RowCount && !run.Cancelled)
        {
            bool equalities = !IsInequality(first);
            long end = Math.Min(first + Sweep.Block, equalities ? RowCount : Set.A.Count);
            Heights.Measure(
                equalities ? Set.AEq : Set.A,
                equalities ? first - Set.A.Count : first,
                end - first,
                point,
                slacks.From(first)
            );
            for (long i = first; i < end; i += Lanes.Width)
            {
                Lane slack =
                    (Vector.LoadUnsafe(ref slacks[i]) * Vector.LoadUnsafe(ref _inverses[i]))
                    - (Vector.LoadUnsafe(ref _offsets[i]) * InverseUnit);
                ((equalities ? -Vector.Abs(slack) : slack) + new Lane(widening)).StoreUnsafe(ref slacks[i]);
            }

            run.Charge((end - first) * Dimension);
            first = end;
        }

        for (long j = 0; j < Dimension; j++)
        {
            slacks[RowCount + j] =
                Math.Min(point[j] - (Lower(j) * InverseUnit), (Upper(j) * InverseUnit) - point[j]) + widening;
        }

        Values.Pad(slacks, Count, double.PositiveInfinity);
    }

    /// <summary>Writes each row's product with a point, times its <see cref="ExactFactor"/>.</summary>
    public readonly void MeasureExactly(ref Run run, CompensatedRow point, Ptr<Compensated> heights)
    {
        heights.Fill(0, RowCount, default);
        for (long first = 0; first < Dimension && !run.Cancelled; first += Stretch)
        {
            for (long number = 0; number < RowCount; number++)
            {
                Row part = ReadStretch(new HalfSpace(number, false), first);
                heights[number] += point.Slice(first, part.Length).Dot(part);
                run.Charge(16 * part.Length);
            }
        }
    }

    /// <summary>A row as <see cref="ReadExact"/> gives it, from one column on. It lasts until the next is read.</summary>
    public readonly Row ReadStretch(HalfSpace half, long first)
    {
        long columns = Math.Min(Stretch, Dimension - first);
        Row part = _normal.Prefix(columns);
        part.Read(SystemOf(half.Number, out long row), row, first, columns, half.Sign * ExactFactor(half.Number));
        return part;
    }

    /// <summary>The side of a constraint that is tighter at a point in units.</summary>
    public readonly HalfSpace TighterSide(long number, Row point)
    {
        long j = number - RowCount;
        if (j >= 0)
        {
            return new HalfSpace(number, (Upper(j) / Unit) - point[j] < point[j] - (Lower(j) / Unit));
        }

        if (IsInequality(number))
        {
            return new HalfSpace(number, false);
        }

        ReadNormal(new HalfSpace(number, false), _normal, _inverses[number]);
        return new HalfSpace(number, _normal.Dot(point) > _offsets[number] / Unit);
    }

    /// <summary>
    /// Adds the ray (a, b / unit) with a unit normal to a working set. A side that the constraint does not have is left
    /// out.
    /// </summary>
    public readonly void AppendRay(ref Hull workingSet, HalfSpace half)
    {
        double side = Target.Exists
            ? ExactSide(half).High / ExactLength(half.Number)
            : Side(half, Inverse(half.Number));
        double offset = side - (Widening / Unit);
        if (offset > -Thresholds.SafeLength)
        {
            Row ray = workingSet.Append(half.Id);
            ReadNormal(half, ray, Inverse(half.Number));
            ray[Dimension] = offset;
        }
    }

    /// <summary>Writes a times <see cref="ExactFactor"/>, and returns b times the same, in units.</summary>
    public readonly Compensated ReadExact(HalfSpace half, Row normal)
    {
        ReadNormal(half, normal, ExactFactor(half.Number));
        return WidenedSide(half);
    }

    /// <summary>That b alone.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Compensated WidenedSide(HalfSpace half)
    {
        Compensated side = ExactSide(half);
        return Widening > 0 && double.IsFinite(side.High) ? side - (Widening / Unit * ExactLength(half.Number)) : side;
    }

    /// <summary>The same before the widening.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Compensated ExactSide(HalfSpace half) =>
        half.Number < RowCount ? RowSide(half) : BoundSide(half.Number - RowCount, half.IsReversed);

    /// <summary>Writes the bounds, from the target and in units. Both are zero beyond the dimension.</summary>
    public readonly void ReadBounds(Row lower, Row upper)
    {
        for (long j = 0; j < lower.Length; j += Lanes.Width)
        {
            (Lane least, Lane most) = BoundsAt(j);
            ((least - Target.At(j, Dimension)) * InverseUnit).StoreUnsafe(ref lower[j]);
            ((most - Target.At(j, Dimension)) * InverseUnit).StoreUnsafe(ref upper[j]);
        }

        lower.Start.Fill(Dimension, lower.Length, 0);
        upper.Start.Fill(Dimension, upper.Length, 0);
    }

    /// <summary>The same b as the caller gave it: before the target and the widening.</summary>
    public readonly double GivenSide(HalfSpace half) => Side(half, ExactFactor(half.Number));

    /// <summary>The length of the normal that <see cref="ReadExact"/> writes.</summary>
    public readonly double ExactLength(long number) => number < RowCount ? ExactFactor(number) / _inverses[number] : 1;

    /// <summary>
    /// Whether one of a constraint's numbers fills a double to its last bits, as a result of rounding does.
    /// </summary>
    public readonly bool LooksRounded(HalfSpace half)
    {
        long bits = BitConverter.DoubleToInt64Bits(GivenSide(half));
        if (half.Number < RowCount)
        {
            ReadNormal(half, _normal, 1);
            for (long j = 0; j < Dimension; j++)
            {
                bits |= BitConverter.DoubleToInt64Bits(_normal[j]);
            }
        }

        return BitOperations.TrailingZeroCount(bits) < SpareBitsOfExactData;
    }

    [MethodImpl(AggressiveInlining)]
    private readonly Compensated BoundSide(long j, bool isUpper)
    {
        double side = (isUpper ? -Set.UpperAt(j) : Set.LowerAt(j)) * InverseUnit;
        return double.IsFinite(side) ? Compensated.Sum(side, (isUpper ? Target[j] : -Target[j]) * InverseUnit) : side;
    }

    private readonly Compensated RowSide(HalfSpace half)
    {
        double side = GivenSide(half);
        if (!Target.Exists || !double.IsFinite(side))
        {
            return side;
        }

        Compensated height = Target.Height(half.Number, Unit);
        return half.IsReversed ? side + height : side - height;
    }

    private readonly double Lower(long j) => Set.LowerAt(j) - Target[j];

    private readonly double Upper(long j) => Set.UpperAt(j) - Target[j];

    [UnscopedRef]
    private readonly ref readonly Points SystemOf(long number, out long row)
    {
        row = IsInequality(number) ? number : number - Set.A.Count;
        return ref IsInequality(number) ? ref Set.A : ref Set.AEq;
    }

    /// <summary>Finds the distance from the target to a row's plane, whose inverse length is known.</summary>
    private void FindOffset(ref Run run, long number)
    {
        bool isInequality = IsInequality(number);
        SystemOf(number, out long row);
        double side = isInequality ? Set.B[row] : Set.BEq[row];
        double scaled = side * ExactFactor(number);
        double offset =
            !Target.Exists ? side * _inverses[number]
            : double.IsFinite(scaled) ? (scaled - Target.Height(number, 1)).High / ExactLength(number)
            : scaled;
        _offsets[number] = offset;
        Farthest = double.MaxNative(Farthest, isInequality ? offset : Math.Abs(offset));
        if (!(Farthest <= Limits.Coordinate))
        {
            run.Fail(
                Status.TooLarge,
                isInequality ? "b" : "b_eq",
                "entry # puts the set more than 1e300 from the origin",
                row
            );
        }
    }

    /// <summary>Only a vector with a crossed or an odd bound is gone through number by number.</summary>
    private void SurveyBounds(ref Run run)
    {
        Lane outside = new(double.NegativeInfinity);
        for (long first = 0; first < Dimension && !run.Failed; first += Lanes.Width)
        {
            (Lane lower, Lane upper) = BoundsAt(first);
            Lane target = Target.At(first, Dimension);
            outside = Vector.MaxNative(outside, Vector.MaxNative(lower - target, target - upper));
            if (Vector.LessThanOrEqualAll(lower, upper) && IsSoundOrAbsent(lower) && IsSoundOrAbsent(-upper))
            {
                continue;
            }

            for (long j = first; j < Math.Min(first + Lanes.Width, Dimension) && Checks.Bounds(ref run, Set, j); j++)
            {
                CrossedCoordinate = Set.LowerAt(j) > Set.UpperAt(j) ? j : CrossedCoordinate;
            }
        }

        Farthest = double.MaxNative(Farthest, -Lanes.Least(-outside));
        HasBounds = Vector.GreaterThanAny(outside, new Lane(double.NegativeInfinity));
    }

    [MethodImpl(AggressiveInlining)]
    private static bool IsSoundOrAbsent(Lane sides) =>
        Vector.LessThanOrEqualAll(
            Vector.AndNot(Vector.Abs(sides), Vector.Equals<double>(sides, new Lane(double.NegativeInfinity))),
            new Lane(Limits.Coordinate)
        );

    /// <summary>Factor × b in units; minus infinity for a side that is absent.</summary>
    private readonly double Side(HalfSpace half, double factor)
    {
        long j = half.Number - RowCount;
        double side;
        if (j >= 0)
        {
            side = half.IsReversed ? -Set.UpperAt(j) : Set.LowerAt(j);
        }
        else if (IsInequality(half.Number))
        {
            side = half.IsReversed ? double.NegativeInfinity : Set.B[half.Number];
        }
        else
        {
            side = half.Sign * Set.BEq[half.Number - Set.A.Count];
        }

        return side * factor / Unit;
    }

    private readonly void ReadNormal(HalfSpace half, Row normal, double factor)
    {
        if (half.Number >= RowCount)
        {
            normal.Clear();
            normal[half.Number - RowCount] = half.Sign;
        }
        else
        {
            normal.Read(SystemOf(half.Number, out long row), row, 0, Dimension, half.Sign * factor);
        }
    }

    private readonly void SurveyRows(
        ref Run run,
        in Points rows,
        Ptr<double> sides,
        long start,
        string name,
        string sidesName
    )
    {
        bool inequalities = IsInequality(start);
        for (long first = 0; first < rows.Count && !run.Stopped; first += Sweep.Block)
        {
            long count = Math.Min(Sweep.Block, rows.Count - first);
            _normal.Clear();
            Heights.Measure(
                rows,
                first,
                count,
                _normal,
                _offsets.From(start + first),
                _inverses.From(start + first),
                1
            );
            for (
                long row = first;
                row < first + count && Checks.Side(ref run, sides[row], inequalities, sidesName, row);
                row++
            )
            {
                double norm = Math.Sqrt(_inverses[start + row]);
                _inverses[start + row] = Thresholds.IsSafe(norm) ? 1 / norm : CarefulInverse(ref run, rows, row, name);
            }

            run.Charge(count * Dimension);
        }
    }

    /// <summary>One over the length of a row whose square is out of range; one for a row of zeros.</summary>
    private readonly double CarefulInverse(ref Run run, in Points rows, long row, string name)
    {
        _normal.Read(rows, row, 0, Dimension, 1);
        for (long j = 0; j < Dimension; j++)
        {
            Checks.Number(ref run, _normal[j], name, row, j);
        }

        double unit = run.Failed ? 1 : Thresholds.UnitFor(_normal.Largest());
        _normal.Set(_normal, unit);
        return _normal.Norm() > 0 ? Math.Min(unit / _normal.Norm(), double.MaxValue) : 1;
    }
}
