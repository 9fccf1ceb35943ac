namespace MinNorm.Methods.Pivoting;

/// <summary>
/// One pass over the data: forms the weighted sum of the rows a block of columns at a time, measures every row along
/// it, and writes the result's vectors. Lengths are times the unit.
/// </summary>
internal struct Combination : IJob
{
    /// <summary>Column ranges that are summed separately and then in order, whatever the number of threads.</summary>
    private const long MostSegments = 16;

    private const long LeastWidth = 512;
    private const long MostWidth = 2048;

    /// <summary>
    /// Each side's weights, and small corrections of them. The two are summed apart, so that the first sum rounds the
    /// same way in every pass and the second can make up for it, however short the point is.
    /// </summary>
    public Two<Row> Weights;
    public Two<Row> Corrections;
    public bool HasCorrections;

    /// <summary>Most weights are zero.</summary>
    public bool IsSparse;

    /// <summary>What the point is multiplied by to give the result's direction.</summary>
    public double DirectionFactor;

    private readonly Stack _stack;
    private readonly Ptr<Result> _result;
    private readonly long _width;
    private readonly long _segments;

    /// <summary>Per segment: each row's product with the point, and after them the point's squared length.</summary>
    private readonly Rows _products;
    private readonly Rows _squares;
    private readonly Ptr<Scratch> _scratch;
    private bool _isSurveyed;

    public Combination(ref Run run, in Stack stack, Ptr<Result> result)
    {
        _stack = stack;
        _result = result;
        _width = Math.Min(
            Math.Clamp((16384 / stack.Count) & -Strips.Width, LeastWidth, MostWidth),
            Lanes.Pad(stack.Dimension)
        );
        _segments = Math.Clamp(Math.Min((stack.Count * stack.Dimension) >> 18, Blocks), 1, MostSegments);
        _products = run.TakeRows(_segments, stack.Count + 1);
        _squares = run.TakeRows(_segments, stack.Count + 1);
        int workers = Workers.For(run.Options, _segments);
        _scratch = run.Take<Scratch>(workers);
        for (int worker = 0; worker < workers && !run.Failed; worker++)
        {
            _scratch[worker] = new Scratch(run.TakeRows(4, _width), run.TakeRows(2, stack.Count));
        }

        for (int side = 0; side < 2; side++)
        {
            Weights[side] = run.TakeRow(side == 0 ? stack.P.Count : stack.Q.Count);
            Corrections[side] = run.TakeRow(side == 0 ? stack.P.Count : stack.Q.Count);
        }
    }

    public readonly double Square => _products[0][_stack.Count];

    /// <summary>
    /// The longest chain of additions runs through one block, then the blocks of a segment, then the segments.
    /// </summary>
    public readonly double Terms => _width + Blocks + _segments;

    private readonly long Blocks => (_stack.Dimension + _width - 1) / _width;

    public static double Bytes(double count, int workers) =>
        (((2 * MostSegments) + 4 + (2 * workers)) * (count + 32) * 8) + (workers * ((4 * MostWidth * 8) + 256));

    /// <summary>A row's product with the point. Q counts as negated.</summary>
    public readonly double Product(long row) => _stack.SideOf(row) == 0 ? _products[0][row] : -_products[0][row];

    public readonly double SquaredLength(long row) => _squares[0][row];

    public void Pass(ref Run run)
    {
        Workers.Do(ref this, _segments, ref run);
        run.Passes++;
        for (long segment = 1; segment < _segments && !run.Cancelled; segment++)
        {
            _products[0].Add(_products[segment], 1);
            if (!_isSurveyed)
            {
                _squares[0].Add(_squares[segment], 1);
            }
        }

        _isSurveyed = true;
    }

    public readonly void Work(long part, int worker, ref Run run)
    {
        Scratch scratch = _scratch[worker];
        Two<Row> lists = default;
        lists[0] = _products[part];

        // The squares of the first pass stay.
        lists[1] = _isSurveyed ? scratch.Lists[1] : _squares[part];
        lists[0].Clear();
        lists[1].Clear();
        for (long block = Blocks * part / _segments; block < Blocks * (part + 1) / _segments && !run.Cancelled; block++)
        {
            Two<Points> columns = default;
            columns[0] = _stack.Columns(0, block * _width, _width);
            columns[1] = _stack.Columns(1, block * _width, _width);
            if (!HasCorrections && Strips.Takes(columns[0], columns[1]))
            {
                Two<Ptr<double>> outputs = default;
                outputs[0] = _result[0].Point.FromIfAny(block * _width);
                outputs[1] = _result[0].Direction.FromIfAny(block * _width);
                Strips.SumAndMeasure(columns, Weights, _stack.Unit, scratch.Vectors, lists, outputs);
                Form(scratch.Vectors, block * _width, lists[0]);
            }
            else
            {
                SumThenMeasure(columns, block * _width, scratch, lists);
            }

            run.Charge(2 * _stack.Count * _width);
        }
    }

    private readonly void SumThenMeasure(in Two<Points> columns, long first, Scratch scratch, Two<Row> lists)
    {
        for (int side = 0; side < 2 && columns[side].Count > 0; side++)
        {
            Sum(side, first, Weights[side], scratch.Vectors[side].Prefix(columns[0].Dimension), scratch.Vectors[3]);
        }

        Row point = Form(scratch.Vectors, first, lists[0]);
        point.Set(point, _stack.Unit);
        Measure(columns[0], 0, point, scratch.Lists, lists);
        Measure(columns[1], _stack.P.Count, point, scratch.Lists, lists);
    }

    /// <summary>
    /// Forms one block of the point from each side's sum, which are the first two vectors. Writes that block of the
    /// result, and adds its square to the products.
    /// </summary>
    private readonly Row Form(Rows vectors, long first, Row products)
    {
        ref Result result = ref _result[0];
        long columns = Math.Min(_width, _stack.Dimension - first);
        Row point = vectors[0].Prefix(columns);
        Row other = vectors[1].Prefix(columns);
        Row correction = vectors[2].Prefix(columns);
        bool hasQ = _stack.Sides == 2;
        WriteSide(0, first, point, correction, vectors[3], result.PointP);
        if (hasQ)
        {
            point.Add(other, -1);
        }

        if (HasCorrections)
        {
            point.Add(correction, 1);
        }

        if (hasQ)
        {
            WriteSide(1, first, other, correction, vectors[3], result.PointQ);
        }

        if (hasQ && HasCorrections)
        {
            point.Add(correction, -1);
        }

        point.Write(result.Point.FromIfAny(first), columns, 1 / _stack.Unit);
        point.Write(result.Direction.FromIfAny(first), columns, DirectionFactor);
        products[_stack.Count] += point.Dot(point);
        return point;
    }

    /// <summary>Forms a side's correction, and writes its corrected sum.</summary>
    private readonly void WriteSide(int side, long first, Row sum, Row correction, Row spare, Ptr<double> target)
    {
        if (HasCorrections)
        {
            Sum(side, first, Corrections[side], correction, spare);
            spare.Prefix(sum.Length).SetSum(sum, correction, 1);
        }

        long columns = Math.Min(_width, _stack.Dimension - first);
        (HasCorrections ? spare : sum).Write(target.FromIfAny(first), columns, 1 / _stack.Unit);
    }

    /// <summary>A weighted sum of rows is the heights of the columns along the weights, or a sum of a few rows.</summary>
    private readonly void Sum(int side, long first, Row weights, Row target, Row spare)
    {
        Points block = _stack.Columns(side, first, _width);
        if (IsSparse && block.ColumnStride == block.ElementSize)
        {
            target.Clear();
            for (long i = 0; i < block.Count; i++)
            {
                if (weights[i] != 0)
                {
                    spare.Prefix(block.Dimension).Read(block, i, 0, block.Dimension, 1);
                    target.Add(spare, weights[i]);
                }
            }
        }
        else
        {
            Heights.Measure(block.Transposed(), 0, block.Dimension, weights, target.Start);
            target.Start.Fill(block.Dimension, target.Length, 0);
        }

        target.Set(target, _stack.Unit);
    }

    private readonly void Measure(in Points block, long firstRow, Row direction, Rows spare, Two<Row> lists)
    {
        if (block.Count == 0)
        {
            return;
        }

        if (_isSurveyed)
        {
            Heights.Measure(block, 0, block.Count, direction, spare[0].Start);
        }
        else
        {
            Heights.Measure(block, 0, block.Count, direction, spare[0].Start, spare[1].Start, _stack.Unit);
        }

        for (long i = 0; i < block.Count; i++)
        {
            lists[0][firstRow + i] += spare[0][i];
            if (!_isSurveyed)
            {
                lists[1][firstRow + i] += spare[1][i];
            }
        }
    }

    private readonly record struct Scratch(Rows Vectors, Rows Lists);
}
