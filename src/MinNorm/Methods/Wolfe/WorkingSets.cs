using System.Diagnostics.CodeAnalysis;
using MinNorm.Shapes;

namespace MinNorm.Methods.Wolfe;

/// <summary>
/// A hull at depth 0, and up to two working sets below it: ever smaller copies of its lowest points. The outer one
/// stands in for data that is slow to read, and the inner one is small enough to measure at every step.
/// </summary>
internal struct WorkingSets
{
    /// <summary>
    /// Numbers above which a pass comes from main memory, and is worth an outer working set to avoid.
    /// </summary>
    private const long UncachedSize = 450_000;

    /// <summary>Numbers up to which measuring all points costs no more than one step of the factorisation.</summary>
    private const long DirectSize = 4096;

    /// <summary>The number of working sets, which is the depth of the innermost.</summary>
    public int Depth;

    private Nest _sets;
    private Two<Sweep> _sweeps;

    [UnscopedRef]
    public ref Hull Data => ref _sets[0];

    [UnscopedRef]
    public ref Hull Innermost => ref _sets[Depth];

    /// <summary>After a surveying <see cref="Lowest"/> of the data.</summary>
    public readonly double GreatestSquare => _sweeps[0].GreatestSquare;

    public static double Bytes(long count, long dimension, double rowBytes)
    {
        double outer = OuterSize(count, dimension);
        double inner = InnerSize(dimension);
        return Hull.WorkingSetBytes(outer, rowBytes)
            + Sweep.Bytes(outer)
            + Hull.WorkingSetBytes(Math.Min(inner, count), rowBytes)
            + Sweep.Bytes(inner)
            + Columns.Bytes(count, dimension)
            + GroupBounds.Bytes(count, dimension)
            + rowBytes
            + (16 * Sweep.Block);
    }

    /// <summary>Sets up the working sets that the hull's size calls for. This struct must be zero before.</summary>
    public void Plan(ref Run run, in Points view, double factor)
    {
        Data = new Hull(ref run, view, factor);
        long count = Data.Count;
        long dimension = view.Dimension;
        long outer = OuterSize(count, dimension);
        long inner = InnerSize(dimension);
        if (count * dimension > UncachedSize && count >= 4 * outer)
        {
            AddWorkingSet(ref run, count, outer);
            _sweeps[0].Groups = new GroupBounds(ref run, Data.View, Sweep.Block);
            count = outer;
        }

        if (count > Sweep.Block || (count > 3 * inner && count * dimension > DirectSize))
        {
            AddWorkingSet(ref run, count, inner);
        }

        if (Depth == 0)
        {
            Data.Heights = run.Take<double>(Lanes.Pad(count));
            Data.Columns = new Columns(ref run, Data.View);
        }
    }

    /// <summary>
    /// Fills the working sets with points from all over the hull, to get a first direction without a pass.
    /// </summary>
    public void Sample()
    {
        // Neighbours cost one cache miss between them, whichever way the data is laid out.
        const int Neighbours = 8;
        for (int depth = 0; depth < Depth; depth++)
        {
            ref Hull source = ref _sets[depth];
            ref Hull target = ref _sets[depth + 1];
            long size = _sweeps[depth].Lowest.Capacity;
            long gap = source.Count / (size / Neighbours);
            target.View.Count = 0;
            for (long i = 0; i < size; i++)
            {
                target.Append(source, (i / Neighbours * gap) + (i % Neighbours));
            }
        }
    }

    /// <summary>
    /// The least height at a depth. Above the innermost set, the lowest points are noted for <see cref="Refill"/>.
    /// </summary>
    public double Lowest(ref Run run, int depth, in Face face, double level, bool surveys)
    {
        ref Hull hull = ref _sets[depth];
        if (depth == Depth)
        {
            hull.Measure(ref run, face.Direction);
            return Values.Least(hull.Heights, hull.Count, out _) + hull.Offset;
        }

        // The face's own points would crowd the inner set; the outer one must keep them, as they may leave and come
        // back.
        double hiddenBand = depth + 1 == Depth ? face.Band : 0;
        _sweeps[depth].Over(ref run, ref hull, face.Direction, surveys, level, hiddenBand);
        return _sweeps[depth].Lowest.Least + hull.Offset;
    }

    /// <summary>Copies the points noted at a depth to the working set below it.</summary>
    public void Refill(int depth)
    {
        // Rows ahead at which to ask main memory for one.
        const int Lookahead = 4;
        if (depth == Depth)
        {
            return;
        }

        ref Selection lowest = ref _sweeps[depth].Lowest;
        bool isUncached = depth == 0 && Depth == 2;
        _sets[depth + 1].View.Count = 0;
        for (long i = 0; i < lowest.Count; i++)
        {
            if (isUncached && i + Lookahead < lowest.Count)
            {
                Heights.Prefetch(Data.View, lowest.Rows[i + Lookahead], 1);
            }

            _sets[depth + 1].Append(_sets[depth], lowest.Rows[i]);
        }
    }

    /// <summary>
    /// Several times the largest support, and for huge sets what fits the outer caches within 2% of the input.
    /// </summary>
    private static long OuterSize(long count, long dimension)
    {
        long cached = Math.Min(count / 64, Math.Min(4096, 250_000 / dimension));
        return Math.Min(count, Lanes.Pad(Math.Max((5 * dimension) + 64, cached)));
    }

    private static long InnerSize(long dimension) => Lanes.Pad(Math.Clamp(dimension / 2, 48, 256));

    private void AddWorkingSet(ref Run run, long sourceCount, long capacity)
    {
        long dimension = Data.View.Dimension;
        _sweeps[Depth] = new Sweep(ref run, sourceCount, dimension, capacity);
        Depth++;
        _sets[Depth] = Hull.WorkingSet(ref run, capacity, dimension);
    }

    [InlineArray(3)]
    private struct Nest
    {
        private Hull _first;
    }
}
