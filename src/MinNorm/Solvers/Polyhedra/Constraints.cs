namespace MinNorm;

/// <summary>
/// A polyhedron's constraints in one numbering (inequalities, equalities, coordinates), each as a · x ≥ b with a unit normal.
/// A ray's id is twice the number, plus one if the constraint is used in reverse: an equality from above, or an upper bound.
/// </summary>
internal struct Constraints
{
    public readonly long Dimension;

    /// <summary>The number of inequalities and equalities.</summary>
    public readonly long RowCount;

    /// <summary>The length that x and b are measured in. Near the answer's norm, it keeps all parts of a ray comparable.</summary>
    public double Unit;

    /// <summary>A length by which every constraint is moved outwards.</summary>
    public double Slack;

    private readonly Polyhedron _set;
    private readonly Cells<double> _inverses;
    private readonly Cells<double> _offsets;
    private readonly Cells<double> _heights;
    private readonly Row _normal;

    public Constraints(ref Run run, in Polyhedron set)
    {
        (_set, Dimension, RowCount) = (set, set.A.Dimension, set.A.Count + set.AEq.Count);
        _inverses = run.Take<double>(RowCount + Lanes.Widest);
        _offsets = run.Take<double>(RowCount);
        _heights = run.Take<double>(Sweep.Block);
        _normal = run.TakeRow(Dimension);
    }

    public readonly long Count => RowCount + Dimension;

    public static double Bytes(double count, double rowBytes) => (16 * count) + (8 * Sweep.Block) + rowBytes + (8 * Arena.Alignment);

    /// <summary>Checks every number, normalises the rows, and takes as the unit the origin's worst violation.</summary>
    public void Survey(ref Run run)
    {
        SurveyRows(ref run, _set.A, _set.B, 0, "a", "b");
        SurveyRows(ref run, _set.AEq, _set.BEq, _set.A.Count, "a_eq", "b_eq");
        for (long j = 0; j < Dimension; j++)
        {
            _ = (Lower(j) == double.NegativeInfinity || Checks.Number(ref run, Lower(j), "lower", j))
                && (Upper(j) == double.PositiveInfinity || Checks.Number(ref run, Upper(j), "upper", j));
            Unit = Math.Max(Unit, Math.Max(Lower(j), -Upper(j)));
        }

        Unit = 1 / Thresholds.UnitFor(Unit);
    }

    public readonly double Lower(long j) => _set.Lower.Exists ? _set.Lower[j] : double.NegativeInfinity;

    public readonly double Upper(long j) => _set.Upper.Exists ? _set.Upper[j] : double.PositiveInfinity;

    /// <summary>What turns the weight of a unit normal into the multiplier of the caller's own row.</summary>
    public readonly double Inverse(long number) => number < RowCount ? _inverses[number] : 1;

    /// <summary>Selects the constraints with the least slack at a point in units, leaving out those within the band of zero.</summary>
    public readonly void Price(ref Run run, Row point, double band, ref Selection tightest)
    {
        tightest.Reset();
        double inverseUnit = 1 / Unit, widening = Slack / Unit;
        for (long first = 0, count; first < Count && !run.Cancelled; first += count)
        {
            long end = first < _set.A.Count ? _set.A.Count : first < RowCount ? RowCount : Count;
            count = Math.Min(Sweep.Block, end - first);
            if (first < RowCount)
            {
                bool equalities = first >= _set.A.Count;
                Heights.Measure(equalities ? _set.AEq : _set.A, equalities ? first - _set.A.Count : first, count, point, _heights);
                for (long i = 0; i < count; i++)
                {
                    double slack = (_heights[i] * _inverses[first + i]) - (_offsets[first + i] * inverseUnit);
                    _heights[i] = (equalities ? -Math.Abs(slack) : slack) + widening;
                }
            }

            for (long i = 0, j = first - RowCount; j >= 0 && i < count; i++, j++)
            {
                _heights[i] = Math.Min(point[j] - (Lower(j) * inverseUnit), (Upper(j) * inverseUnit) - point[j]) + widening;
            }

            Values.Pad(_heights, count, double.PositiveInfinity);
            tightest.Note(Values.Least(_heights, count, out long place), first + place);
            Values.HideBand(_heights, count, 0, band);
            tightest.Offer(_heights, count, first);
            run.Charge(count * Dimension);
        }

        tightest.Close();
    }

    /// <summary>Adds a constraint's ray (a, b / unit) to a pool, from the side that is tighter at the point.</summary>
    public readonly void Append(ref Hull pool, long number, Row point)
    {
        long j = number - RowCount;
        bool reversed = j >= 0 && (Upper(j) / Unit) - point[j] < point[j] - (Lower(j) / Unit);
        if (j < 0 && number >= _set.A.Count)
        {
            _normal.Read(_set.AEq, number - _set.A.Count, 0, Dimension, _inverses[number]);
            reversed = _normal.Dot(point) > _offsets[number] / Unit;
        }

        Append(ref pool, number, reversed);
    }

    /// <summary>The same from a given side. A side that the constraint does not have is left out.</summary>
    public readonly void Append(ref Hull pool, long number, bool reversed)
    {
        long j = number - RowCount;
        double sign = reversed ? -1 : 1, offset = ((sign * (j < 0 ? _offsets[number] : reversed ? Upper(j) : Lower(j))) - Slack) / Unit;
        if (!(offset > -Thresholds.SafeLength) || (reversed && number < _set.A.Count))
        {
            return;
        }

        Row ray = pool.Append((2 * number) + (reversed ? 1 : 0));
        if (j >= 0)
        {
            ray.Clear();
            ray[j] = sign;
        }
        else
        {
            bool equality = number >= _set.A.Count;
            ray.Read(equality ? _set.AEq : _set.A, equality ? number - _set.A.Count : number, 0, Dimension, sign * _inverses[number]);
        }

        ray[Dimension] = offset;
    }

    private void SurveyRows(ref Run run, in Points rows, Cells<double> sides, long start, string name, string sidesName)
    {
        for (long first = 0; first < rows.Count && !run.Stopped; first += Sweep.Block)
        {
            long count = Math.Min(Sweep.Block, rows.Count - first);
            _normal.Clear();
            Heights.Measure(rows, first, count, _normal, _heights, _inverses.From(start + first), 1);
            for (long row = first; row < first + count && Checks.Number(ref run, sides[row], sidesName, row); row++)
            {
                double norm = Math.Sqrt(_inverses[start + row]);
                double inverse = _inverses[start + row] = Thresholds.IsSafe(norm) ? 1 / norm : CarefulInverse(ref run, rows, row, name);
                double offset = _offsets[start + row] = sides[row] * inverse;
                Unit = double.MaxNative(Unit, start < _set.A.Count ? offset : Math.Abs(offset));
                _ = Unit <= Limits.Coordinate || run.Fail(Status.TooLarge, sidesName, "entry # puts the set more than 1e300 from the origin", row);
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
