using MinNorm.Shapes;

namespace MinNorm.Methods.Recursive;

/// <summary>
/// The state of one call of the recursion: its subset of each hull, and its point x with the weights that form it.
/// </summary>
internal struct Call
{
    public Row X;
    public Two<long> Counts;
    public Two<Ptr<double>> Weights;

    /// <summary>x · p and y · p for each point.</summary>
    public Two<Ptr<double>> AlongX;
    public Two<Ptr<double>> AlongY;

    private readonly Row _point;
    private readonly int _sides;
    private readonly long _capacity;

    /// <summary>
    /// Each point's row in its hull and its place in the calling set; absent in the outermost call, which has them all.
    /// </summary>
    private Two<Ptr<long>> _rows;
    private Two<Ptr<long>> _places;

    /// <summary>The point that limited the last step: p̄ of Lemma 2.4.</summary>
    private int _blockingSide;
    private long _blockingPlace;

    public Call(ref Run run, in Two<long> counts, int sides, long dimension, long capacity)
    {
        _sides = sides;
        _capacity = capacity;
        X = run.TakeRow(dimension);
        _point = run.TakeRow(dimension);
        for (int side = 0; side < _sides; side++)
        {
            long size = Lanes.Pad(Math.Min(capacity, counts[side]));
            Weights[side] = run.Take<double>(size);
            AlongX[side] = run.Take<double>(size);
            AlongY[side] = run.Take<double>(size);
            if (capacity != long.MaxValue)
            {
                _rows[side] = run.Take<long>(size);
                _places[side] = run.Take<long>(size);
            }
        }
    }

    public readonly long Size => Counts[0] + Counts[1];

    /// <summary>Each hull's set is a single point, which is then the answer (Lemma 2.7).</summary>
    public readonly bool IsOnePoint => Size == _sides;

    public static double Bytes(double count, double rowBytes) => (2 * rowBytes) + (80 * count) + (32 * Arena.Alignment);

    public readonly long RowOf(int side, long place) => _rows[side].Exists ? _rows[side][place] : place;

    public void TakeAll(OneOrTwo<Hull> hulls) =>
        (Counts[0], Counts[1]) = (hulls[0].Count, hulls.HasQ ? hulls[1].Count : 0);

    /// <summary>
    /// Step 0: the start's weights where it has usable ones, else the point of each hull that keeps x shortest.
    /// </summary>
    public readonly void ChooseStart(OneOrTwo<Hull> hulls, Ptr<Result> start)
    {
        X.Clear();
        for (int side = 0; side < _sides; side++)
        {
            Weights[side].Fill(0, Counts[side], 0);
            if (!start.Exists || !TryTakeWeights(start[0].Side(side), side))
            {
                Weights[side][Shortest(hulls[side], side)] = 1;
            }

            for (long place = 0; place < Counts[side]; place++)
            {
                if (Weights[side][place] > 0)
                {
                    hulls[side].Read(RowOf(side, place), _point);
                    X.Add(_point, Weights[side][place]);
                }
            }
        }
    }

    /// <summary>Fills the heights v · p, and returns the sum of each hull's least.</summary>
    public readonly double Measure(ref Run run, OneOrTwo<Hull> hulls, Row vector, in Two<Ptr<double>> heights)
    {
        double sum = 0;
        for (int side = 0; side < _sides; side++)
        {
            ref Hull hull = ref hulls[side];
            if (!_rows[side].Exists)
            {
                hull.Heights = heights[side];
                hull.Measure(ref run, vector);
                sum += hull.Offset;
            }
            else
            {
                for (long place = 0; place < Counts[side]; place++)
                {
                    hull.Read(_rows[side][place], _point);
                    heights[side][place] = _point.Dot(vector);
                }

                Values.Pad(heights[side], Counts[side], double.PositiveInfinity);
                run.Charge(Counts[side] * (vector.Length + 64));
            }

            sum += Values.Least(heights[side], Counts[side], out _);
        }

        return sum;
    }

    /// <summary>
    /// Step 2, first iteration: becomes the lowest point of each of the caller's sets, which is always a proper face.
    /// </summary>
    public bool TakeLowest(in Call caller)
    {
        for (int side = 0; side < _sides; side++)
        {
            Values.Least(caller.AlongX[side], caller.Counts[side], out long place);
            Counts[side] = 0;
            Append(caller, side, place);
        }

        return true;
    }

    /// <summary>
    /// Step 2, later iterations: becomes the support of y (Lemma 2.5) and the point that limited the step (Lemma 2.4),
    /// by index and with no threshold. Returns false if that is no proper face, when x is optimal to rounding (Lemma
    /// 2.3).
    /// </summary>
    public bool TakeNext(in Call caller)
    {
        for (int side = 0; side < _sides; side++)
        {
            long count = Counts[side];
            Counts[side] = 0;
            for (long place = 0; place < count; place++)
            {
                if (Weights[side][place] > 0)
                {
                    Weights[side][Counts[side]] = Weights[side][place];
                    Append(caller, side, _places[side][place]);
                }
            }
        }

        if (Size + 1 >= Math.Min(caller.Size, _capacity))
        {
            return false;
        }

        Weights[caller._blockingSide][Counts[caller._blockingSide]] = 0;
        Append(caller, caller._blockingSide, caller._blockingPlace);
        return true;
    }

    /// <summary>
    /// Step 4: the largest λ at which y stays lowest along (1 − λ) x + λ y. For two hulls γ^P ≥ 0 ≥ γ^Q at every λ,
    /// so γ^P ≤ γ^Q holds only while both vanish: the piecewise-linear problem is one ratio test per hull.
    /// </summary>
    public double LargestStep(in Call face)
    {
        double step = 1;
        for (int side = 0; side < _sides; side++)
        {
            Ptr<double> alongX = AlongX[side];
            Ptr<double> alongY = AlongY[side];
            double levelX = 0;
            double levelY = 0;
            for (long i = 0; i < face.Counts[side]; i++)
            {
                long place = face._places[side][i];
                levelX += face.Weights[side][i] * alongX[place];
                levelY += face.Weights[side][i] * alongY[place];
                alongY[place] = double.PositiveInfinity;
            }

            double highest = levelY - (Thresholds.Noise * Math.Abs(levelY));
            for (long place = 0; place < Counts[side]; place++)
            {
                if (alongY[place] < highest)
                {
                    double above = Math.Max(alongX[place] - levelX, 0);
                    double ratio = above / (above + (levelY - alongY[place]));
                    if (ratio < step)
                    {
                        step = ratio;
                        _blockingSide = side;
                        _blockingPlace = place;
                    }
                }
            }
        }

        return step;
    }

    /// <summary>Step 4: x becomes (1 − λ) x + λ y.</summary>
    public readonly void Move(in Call face, double step, ref Trace trace)
    {
        _point.Set(X);
        Blend(face, step);
        trace.Moved(_point.Dot(X));
    }

    /// <summary>Step 3: the answer is y, unless the call ends early and x is shorter.</summary>
    public readonly void TakeIfShorter(in Call face, bool force = false)
    {
        if (force || face.X.Dot(face.X) <= X.Dot(X))
        {
            Blend(face, 1);
        }
    }

    private readonly void Blend(in Call face, double step)
    {
        X.Set(X, 1 - step);
        X.Add(face.X, step);
        for (int side = 0; side < _sides; side++)
        {
            Row weights = new(Weights[side], Lanes.Pad(Counts[side]));
            Values.Pad(weights.Start, Counts[side], 0);
            weights.Set(weights, 1 - step);
            for (long i = 0; i < face.Counts[side]; i++)
            {
                weights[face._places[side][i]] += step * face.Weights[side][i];
            }
        }
    }

    private void Append(in Call caller, int side, long place)
    {
        _places[side][Counts[side]] = place;
        _rows[side][Counts[side]++] = caller.RowOf(side, place);
    }

    private readonly long Shortest(in Hull hull, int side)
    {
        double least = double.PositiveInfinity;
        long shortest = 0;
        for (long place = 0; place < Counts[side]; place++)
        {
            hull.Read(RowOf(side, place), _point);
            _point.Add(X, 1);
            double square = _point.Dot(_point);
            if (square < least)
            {
                least = square;
                shortest = place;
            }
        }

        return shortest;
    }

    /// <summary>Takes the positive weights of rows that exist, scaled to sum to one.</summary>
    private readonly bool TryTakeWeights(in Support support, int side)
    {
        double total = 0;
        for (long i = 0; support.Indices.Exists && i < Math.Min(support.Count, support.Capacity); i++)
        {
            double weight = support.Weights.Exists ? support.Weights[i] : 1;
            if ((ulong)support.Indices[i] < (ulong)Counts[side] && weight is > 0 and <= Thresholds.SafeLength)
            {
                Weights[side][support.Indices[i]] += weight;
                total += weight;
            }
        }

        for (long place = 0; total > 0 && place < Counts[side]; place++)
        {
            Weights[side][place] /= total;
        }

        return total > 0;
    }
}
