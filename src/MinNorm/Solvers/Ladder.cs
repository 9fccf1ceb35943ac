namespace MinNorm;

/// <summary>
/// A hull and its working sets: up to two ever smaller copies of its lowest points. The pool stands in
/// for data that is slow to read, and the shortlist is small enough to measure at every step.
/// </summary>
internal struct Ladder
{
    /// <summary>Numbers above which a pass comes from main memory and is worth a pool to avoid.</summary>
    private const long PooledSize = 450_000;

    /// <summary>Numbers up to which measuring all points costs no more than one step of the factorisation.</summary>
    private const long DirectSize = 4096;

    /// <summary>The index of the last rung.</summary>
    public int Depth;

    private Rungs _rungs;
    private Two<Sweep> _sweeps;

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref Hull Data => ref _rungs[0];

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref Hull Last => ref _rungs[Depth];

    /// <summary>After a surveying <see cref="Lowest"/> of the data.</summary>
    public readonly double GreatestSquare => _sweeps[0].GreatestSquare;

    public static double Bytes(long count, long dimension, double rowBytes)
    {
        double pool = MostPool(count, dimension), list = ListSize(dimension);
        return Hull.PoolBytes(pool, rowBytes) + Sweep.Bytes(pool) + Hull.PoolBytes(Math.Min(list, count), rowBytes) + Sweep.Bytes(list)
            + Columns.Bytes(count, dimension) + Cylinders.Bytes(count, dimension) + rowBytes + (16 * Sweep.Block);
    }

    /// <summary>Sets up the rungs that the hull's size calls for. The ladder must be zero before.</summary>
    public void Plan(ref Run run, in Points view, double factor)
    {
        Data = new Hull(ref run, view, factor);
        long count = view.Count, dimension = view.Dimension, pool = MostPool(count, dimension), list = ListSize(dimension);
        if (count * dimension > PooledSize && count >= 4 * pool)
        {
            AddRung(ref run, count, pool);
            _sweeps[0].Cylinders = new Cylinders(ref run, view, Sweep.Block);
            count = pool;
        }

        if (count > Sweep.Block || (count > 3 * list && count * dimension > DirectSize))
        {
            AddRung(ref run, count, list);
        }

        if (Depth == 0)
        {
            Data.Heights = run.Take<double>(Lanes.Pad(count));
            Data.Columns = new Columns(ref run, view);
        }
    }

    /// <summary>Fills the working sets with points from all over the hull, to get a first direction without a pass.</summary>
    public void Sample()
    {
        // Runs of neighbours cost one cache miss per run, whichever way the data is laid out.
        const int Run = 8;
        for (int rung = 0; rung < Depth; rung++)
        {
            ref Hull source = ref _rungs[rung], target = ref _rungs[rung + 1];
            long size = _sweeps[rung].Lowest.Capacity, gap = source.Count / (size / Run);
            target.View.Count = 0;
            for (long i = 0; i < size; i++)
            {
                target.Append(source, (i / Run * gap) + (i % Run));
            }
        }
    }

    /// <summary>The least height on a rung. Above the last rung, its lowest points are noted for <see cref="Refill"/>.</summary>
    public double Lowest(ref Run run, int rung, in Face face, double level, bool surveys)
    {
        ref Hull hull = ref _rungs[rung];
        if (rung == Depth)
        {
            hull.Measure(ref run, face.Direction);
            return Values.Least(hull.Heights, hull.Count, out _) + hull.Offset;
        }

        // The face's own points would crowd a shortlist; a pool must keep them, as they may leave and come back.
        _sweeps[rung].Over(ref run, ref hull, face.Direction, surveys, level, rung + 1 == Depth ? face.Band : 0);
        return _sweeps[rung].Lowest.Least + hull.Offset;
    }

    /// <summary>Copies the points noted on a rung to the next one.</summary>
    public void Refill(int rung)
    {
        // Rows ahead at which to ask main memory for one.
        const int Lookahead = 4;
        if (rung < Depth)
        {
            ref Selection lowest = ref _sweeps[rung].Lowest;
            _rungs[rung + 1].View.Count = 0;
            for (long i = 0; i < lowest.Count; i++)
            {
                if (rung == 0 && Depth == 2 && i + Lookahead < lowest.Count)
                {
                    Heights.Prefetch(Data.View, lowest.Rows[i + Lookahead], 1);
                }

                _rungs[rung + 1].Append(_rungs[rung], lowest.Rows[i]);
            }
        }
    }

    /// <summary>Several times the largest support, and for huge sets what fits the outer caches within 2% of the input.</summary>
    private static long MostPool(long count, long dimension) =>
        Math.Min(count, Lanes.Pad(Math.Max((5 * dimension) + 64, Math.Min(count / 64, Math.Min(4096, 250_000 / dimension)))));

    private static long ListSize(long dimension) => Lanes.Pad(Math.Clamp(dimension / 2, 48, 256));

    private void AddRung(ref Run run, long sourceCount, long capacity)
    {
        long dimension = Data.View.Dimension;
        _sweeps[Depth] = new Sweep(ref run, sourceCount, dimension, capacity);
        _rungs[++Depth] = Hull.Pool(ref run, capacity, dimension);
    }

    [InlineArray(3)]
    private struct Rungs
    {
        private Hull _first;
    }
}
