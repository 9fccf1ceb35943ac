namespace MinNorm.Problems.Cones;

/// <summary>A vector times two to the exponent has this length, from one to two; or it is zero.</summary>
internal readonly record struct Scaling(int Exponent, double Length)
{
    /// <summary>Scales a row in place, which rounds nothing. The length is NaN if a number is not allowed.</summary>
    public static Scaling Apply(Row row)
    {
        int exponent = 0;
        double length = row.Norm();
        if (!Thresholds.IsSafe(length))
        {
            double largest = row.Largest();
            if (!(largest is > 0 and <= Limits.Coordinate))
            {
                return new Scaling(0, largest == 0 ? 0 : double.NaN);
            }

            double unit = Thresholds.UnitFor(largest);
            row.Set(row, unit);
            exponent = Math.ILogB(unit);
            length = row.Norm();
        }

        int rest = -Math.ILogB(length);
        row.Set(row, Thresholds.PowerOfTwo(rest));
        return new Scaling(exponent + rest, length * Thresholds.PowerOfTwo(rest));
    }

    /// <summary>Reads and scales a row of a view, or fails the run. A query's number is the batch's to give.</summary>
    public static Scaling Read(ref Run run, in Points view, long row, Row target, string name)
    {
        target.Read(view, row, 0, view.Dimension, 1);
        Scaling scaling = Apply(target);
        for (long j = 0; double.IsNaN(scaling.Length) && j < view.Dimension && !run.Failed; j++)
        {
            Checks.Number(ref run, target[j], name, row, j);
        }

        return scaling;
    }
}

/// <summary>A cone's rays, each scaled to about unit length, which changes only its weight.</summary>
internal readonly unsafe struct Rays
{
    public readonly long Count;
    public readonly long Dimension;
    public readonly Ptr<int> Exponents;

    /// <summary>The lengths that errors are relative to, and their inverses, zero for a ray of zeros.</summary>
    public readonly Row Lengths;
    public readonly Row Inverses;

    private readonly Rows _rows;

    public Rays(ref Run run, long count, long dimension)
    {
        Count = count;
        Dimension = dimension;
        Exponents = run.Take<int>(count);
        Lengths = run.TakeRow(count);
        Inverses = run.TakeRow(count);
        _rows = run.TakeRows(count, dimension);
        if (!run.Failed)
        {
            Lengths.Clear();
            Inverses.Clear();
        }
    }

    public Row this[long ray] => _rows[ray];

    public Points View => Points.Of(_rows.Start, Count, (Dimension + Lanes.Width - 1) & -Lanes.Width, _rows.Pitch);

    public static double Bytes(double count, double rowBytes) => (count * (rowBytes + 20)) + (8 * Arena.Alignment);

    public void Note(long ray, Scaling scaling)
    {
        Exponents[ray] = scaling.Exponent;
        Lengths[ray] = scaling.Length;
        Inverses[ray] = scaling.Length > 0 ? 1 / scaling.Length : 0;
    }

    public void Measure(Row direction, Row heights)
    {
        Heights.Measure(View, 0, Count, direction, heights.Start);
        Values.Pad(heights.Start, Count, 0);
    }

    /// <summary>Adds the listed rays times their weights, four at a time.</summary>
    public void Add(Ptr<int> members, long count, Row weights, Row sum)
    {
        long k = 0;
        for (; k + 4 <= count; k += 4)
        {
            int* four = members.Address + k;
            sum.Add(
                _rows[four[0]].Start,
                weights[four[0]],
                _rows[four[1]].Start,
                weights[four[1]],
                _rows[four[2]].Start,
                weights[four[2]],
                _rows[four[3]].Start,
                weights[four[3]]
            );
        }

        for (; k < count; k++)
        {
            sum.Add(_rows[members[k]], weights[members[k]]);
        }
    }
}
