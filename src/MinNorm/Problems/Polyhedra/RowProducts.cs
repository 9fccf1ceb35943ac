namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// Products with a polyhedron's rows, each times its <see cref="Constraints.ExactFactor"/>. The rows are read in place,
/// a stretch of columns at a time.
/// </summary>
internal readonly unsafe struct RowProducts
{
    public const int Stretch = Constraints.Stretch;

    /// <summary>No row is so long or short that a tiny product with it could lose digits.</summary>
    public readonly bool IsSafe = true;

    private readonly Two<Points> _systems;
    private readonly long _dimension;
    private readonly Row _factors;
    private readonly Row _perRow;
    private readonly Row _spare;

    public RowProducts(ref Run run, in Constraints constraints)
    {
        _systems[0] = constraints.Set.A;
        _systems[1] = constraints.Set.AEq;
        _dimension = constraints.Dimension;
        _factors = run.TakeRow(constraints.RowCount);
        _perRow = run.TakeRow(constraints.RowCount + Lanes.Widest);
        _spare = run.TakeRow(Stretch);
        for (long i = 0; i < constraints.RowCount && !run.Failed; i++)
        {
            _factors[i] = constraints.ExactFactor(i);
            IsSafe &= Thresholds.IsSafe(_factors[i]);
        }
    }

    /// <summary>Writes Aᵀ times the multipliers.</summary>
    public void Combine(ref Run run, Row multipliers, Row sum)
    {
        sum.Clear();
        for (int system = 0; system < 2; system++)
        {
            long count = _systems[system].Count;
            _perRow.Clear();
            for (long i = 0; i < count; i++)
            {
                _perRow[i] = multipliers[Start(system) + i] * _factors[Start(system) + i];
            }

            for (long first = 0; first < _dimension && _perRow.Largest() != 0 && !run.Cancelled; first += Stretch)
            {
                long columns = Math.Min(Stretch, _dimension - first);
                Heights.Measure(_systems[system].Transposed(), first, columns, _perRow, _spare.Start);
                Values.Pad(_spare.Start, columns, 0);
                new Row(sum.Start.From(first), Lanes.Pad(columns)).Add(_spare, 1);
                run.Charge(count * columns);
            }
        }
    }

    /// <summary>
    /// Takes A times a vector off the shortfalls. The vector covers the coordinates from the first on.
    /// </summary>
    public void Subtract(long first, Row vector, Row shortfalls)
    {
        for (int system = 0; system < 2; system++)
        {
            Points rows = _systems[system];
            rows = rows with { Data = rows.At(0, first), Dimension = Math.Min(vector.Length, _dimension - first) };
            if (rows.Count > 0)
            {
                Heights.Measure(rows, 0, rows.Count, vector, _perRow.Start);
            }

            for (long i = 0; i < rows.Count; i++)
            {
                shortfalls[Start(system) + i] -= _perRow[i] * _factors[Start(system) + i];
            }
        }
    }

    /// <summary>Copies the columns at some places, counted from the first, to the start of each target row.</summary>
    public void Gather(long first, Ptr<int> places, int count, Rows targets)
    {
        for (int system = 0; system < 2; system++)
        {
            for (long i = 0; i < _systems[system].Count; i++)
            {
                ref readonly Points rows = ref _systems[system];
                long row = Start(system) + i;
                if (rows.Element == Element.Float64)
                {
                    Gather<Float64>(rows.At(i, first), rows.ColumnStride, places, count, _factors[row], targets[row]);
                }
                else
                {
                    Gather<Float32>(rows.At(i, first), rows.ColumnStride, places, count, _factors[row], targets[row]);
                }
            }
        }
    }

    private static void Gather<T>(byte* source, long stride, Ptr<int> places, int count, double factor, Row target)
        where T : struct, IElement
    {
        for (int k = 0; k < count; k++)
        {
            target[k] = T.Read(source + (places[k] * stride)) * factor;
        }
    }

    private long Start(int system) => system == 0 ? 0 : _systems[0].Count;
}
