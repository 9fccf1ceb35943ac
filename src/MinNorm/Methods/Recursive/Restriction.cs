using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Methods.Recursive;

/// <summary>
/// The factorised solver on a subset that the recursion names: a face below the depth limit, or the support of its
/// answer.
/// </summary>
internal struct Restriction
{
    private readonly int _sides;
    private readonly long _capacity;
    private Two<Hull> _workingSets;
    private Wolfe.Wolfe _wolfe;

    public Restriction(ref Run run, OneOrTwo<Hull> hulls, long capacity)
    {
        _sides = hulls.Count;
        _capacity = capacity;
        for (int side = 0; side < _sides; side++)
        {
            _workingSets[side] = Hull.WorkingSet(
                ref run,
                Math.Min(capacity, hulls[side].Count),
                hulls[side].View.Dimension
            );
        }
    }

    public static double Bytes(double capacity, double rowBytes) => 2 * Hull.WorkingSetBytes(capacity, rowBytes);

    /// <summary>Solves a call's sets, and leaves the answer as its x.</summary>
    public void Solve(ref Run run, ref Face face, OneOrTwo<Hull> hulls, ref Call call)
    {
        face.Count = 0;
        for (int side = 0; side < _sides; side++)
        {
            _workingSets[side].View.Count = 0;
            for (long place = 0; place < call.Counts[side]; place++)
            {
                hulls[side].Read(call.RowOf(side, place), _workingSets[side].Append(place));
                if (face.Count + _sides - side <= face.Most)
                {
                    face.List(ref run, _workingSets[side], place, side, 1.0 / call.Counts[side]);
                }
            }

            call.Weights[side].Fill(0, call.Counts[side], 0);
        }

        if (!run.Failed)
        {
            face.Rebuild(ref run);
            SolveWorkingSets(ref run, ref face);
            call.X.Set(face.Direction, face.Norm);
            for (long i = 0; i < face.Count; i++)
            {
                call.Weights[face.Members[i].Side][face.Members[i].Id] = face.Members[i].Weight;
            }
        }
    }

    /// <summary>
    /// Puts the outermost call's point in the face. With <paramref name="factorise"/>, or if it has more points
    /// than a result has room for, it gives way to the shortest combination of those same points.
    /// </summary>
    public void Adopt(ref Run run, ref Face face, OneOrTwo<Hull> hulls, in Call top, bool factorise)
    {
        face.Count = 0;
        bool fits = true;
        for (int side = 0; side < _sides; side++)
        {
            long before = face.Count;
            for (long row = 0; row < top.Counts[side]; row++)
            {
                if (top.Weights[side][row] > 0)
                {
                    bool hasRoom = face.Count + _sides - side <= face.Most && face.Count - before <= face.Dimension;
                    bool isListed = hasRoom && face.List(ref run, hulls[side], row, side, top.Weights[side][row]);
                    fits &= isListed;
                }
            }
        }

        if (run.Failed || (fits && !factorise))
        {
            face.Direction.Set(top.X, top.X.Norm() > 0 ? 1 / top.X.Norm() : 0);
            return;
        }

        face.Rebuild(ref run);
        Status stop = run.Stop;
        run.Resume();
        long insertions = -1;
        while (!fits && insertions != _wolfe.Insertions && !run.Stopped)
        {
            insertions = _wolfe.Insertions;
            OfferSupport(ref run, ref face, hulls, top);
        }

        run.Interrupt(stop);
    }

    /// <summary>Offers the face every point with a weight, a working set at a time.</summary>
    private void OfferSupport(ref Run run, ref Face face, OneOrTwo<Hull> hulls, in Call top)
    {
        Two<long> next = default;
        while ((next[0] < top.Counts[0] || next[1] < top.Counts[1]) && !run.Stopped)
        {
            for (int side = 0; side < _sides; side++)
            {
                _workingSets[side].View.Count = 0;
                for (; next[side] < top.Counts[side] && _workingSets[side].Count < _capacity; next[side]++)
                {
                    if (top.Weights[side][next[side]] > 0)
                    {
                        _workingSets[side].Append(hulls[side], next[side]);
                    }
                }
            }

            SolveWorkingSets(ref run, ref face);
        }
    }

    /// <summary>These steps stand in for one of the recursion's, so they do not count towards its limit.</summary>
    private void SolveWorkingSets(ref Run run, ref Face face)
    {
        long iterations = run.Iterations;
        long limit = run.Limit;
        run.Limit = long.MaxValue;
        _wolfe.Restart();
        _wolfe.Solve(ref run, ref face, new(in _workingSets[0], in _workingSets[1], _sides));
        run.Iterations = iterations;
        run.Limit = limit;
    }
}
