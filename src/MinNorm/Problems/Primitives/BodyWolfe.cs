using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>
/// Wolfe's method on two bodies, from their lowest points alone. It takes any pair, and its factorisation keeps the
/// digits that GJK's closed forms lose on a sliver. On a curved body it converges only linearly, so it is the last
/// resort there.
/// </summary>
internal struct BodyWolfe
{
    /// <summary>Steps for each dimension, after which a curved body is given up.</summary>
    private const long CurvedSteps = 400;

    private Face _face;
    private Wolfe _wolfe;

    /// <summary>
    /// For each side: its newest point in the world; and by slot, the members' points in its own frame and their rows.
    /// </summary>
    private Two<Hull> _newest;
    private Two<Rows> _own;
    private Two<Ptr<long>> _rows;
    private Ptr<bool> _isTaken;

    public static double Bytes(long dimension) =>
        Face.Bytes(dimension + 2, Row.Bytes(dimension))
        + (2 * (dimension + 8) * Row.Bytes(dimension))
        + (3 * Row.Bytes(dimension + 3));

    /// <summary>Leaves the answer in the pair, and the supports in the result.</summary>
    public static void Solve(ref Run run, ref BodyPair pair, ref Result result)
    {
        long dimension = pair.Dimension;
        BodyWolfe solver = default;
        solver._face = new Face(ref run, Geometry.TwoHulls, dimension, long.MaxValue);
        solver._isTaken = run.Take<bool>(dimension + 3);
        for (int side = 0; side < 2; side++)
        {
            solver._newest[side] = Hull.WorkingSet(ref run, 1, dimension);
            solver._own[side] = run.TakeRows(dimension + 3, dimension);
            solver._rows[side] = run.Take<long>(dimension + 3);
        }

        if (!run.Failed)
        {
            solver.Search(ref run, ref pair);
        }

        for (int side = 0; side < 2 && !run.Failed; side++)
        {
            solver.Combine(side, pair.Bodies[side], ref result.Side(side));
        }

        if (!run.Failed)
        {
            pair.Keep();
        }
    }

    private void Search(ref Run run, ref BodyPair pair)
    {
        Row direction = _face.Direction;
        direction.SetSum(pair.Bodies[0].Shift, pair.Bodies[1].Shift, 1);
        direction[0] = direction.Norm() > Thresholds.Underflow ? direction[0] : 1;
        direction.Set(double.IsFinite(pair.Plane.Lowest) ? pair.Plane.Direction : direction);
        direction.Set(direction, 1 / direction.Norm());
        Probe(ref run, ref pair);
        _face.List(ref run, _newest[0], 0, 0, 1);
        _face.List(ref run, _newest[1], 0, 1, 1);
        _face.Rebuild(ref run);
        _wolfe.Restart();
        bool isCurved = pair.Bodies[0].Outline == Outline.Curved || pair.Bodies[1].Outline == Outline.Curved;
        for (
            long left = isCurved ? CurvedSteps * pair.Dimension : long.MaxValue;
            left > 0 && !_face.Touches && !run.Failed;
            left--
        )
        {
            Probe(ref run, ref pair);
            long before = _wolfe.Insertions;
            pair.Point.Set(_face.Direction, _face.Norm);
            if (!pair.IsSettled(run.Options))
            {
                _wolfe.Solve(ref run, ref _face, new(in _newest[0], in _newest[1]));
            }

            left = _wolfe.Insertions > before ? left : 0;
        }
    }

    /// <summary>Finds each side's lowest point along the face's direction, and gives it a free slot.</summary>
    private void Probe(ref Run run, ref BodyPair pair)
    {
        _isTaken.Fill(0, pair.Dimension + 3, false);
        for (long i = 0; i < _face.Count; i++)
        {
            _isTaken[_face.Members[i].Id] = true;
        }

        long slot = _isTaken.Span(pair.Dimension + 3).IndexOf(false);
        double lowest = 0;
        for (int side = 0; side < 2; side++)
        {
            ref Body body = ref pair.Bodies[side];
            lowest += body.Lowest(ref run, _face.Direction, out _rows[side][slot]);
            _own[side][slot].Set(body.Own);
            _newest[side].View.Count = 0;
            body.Place(body.Own, _newest[side].Append(slot));
        }

        pair.Plane.Note(_face.Direction, lowest);
        run.Passes++;
    }

    /// <summary>Forms a side's point in its own frame, and lists each of its rows once.</summary>
    private readonly void Combine(int side, in Body body, ref Support support)
    {
        double total = 0;
        for (long i = 0; i < _face.Count; i++)
        {
            total += _face.Members[i].Side == side ? _face.Members[i].Weight : 0;
        }

        body.Own.Clear();
        support.Count = 0;
        for (long i = 0; i < _face.Count; i++)
        {
            if (_face.Members[i].Side == side)
            {
                body.Own.Add(_own[side][_face.Members[i].Id], _face.Members[i].Weight / total);
                ListIfFirst(i, total, ref support);
            }
        }
    }

    private readonly void ListIfFirst(long member, double total, ref Support support)
    {
        int side = _face.Members[member].Side;
        long row = _rows[side][_face.Members[member].Id];
        double weight = 0;
        for (long i = 0; i < _face.Count; i++)
        {
            bool isSame = _face.Members[i].Side == side && _rows[side][_face.Members[i].Id] == row;
            if (isSame && i < member)
            {
                return;
            }

            weight += isSame ? _face.Members[i].Weight : 0;
        }

        support.Add(row, weight / total);
    }
}
