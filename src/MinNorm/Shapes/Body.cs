namespace MinNorm.Shapes;

/// <summary>
/// A hull or a primitive in any dimension, as one term of the sum P − Q: posed, times the unit and, for Q, negated.
/// </summary>
internal struct Body
{
    public readonly Points View;

    /// <summary>1 for P, and -1 for Q.</summary>
    public readonly double Sign;

    /// <summary>The semi-axes or the half extents, in its own frame.</summary>
    public readonly Row Extents;

    /// <summary>The translation, with the sign.</summary>
    public readonly Row Shift;

    /// <summary>The greatest length of a point in its own frame.</summary>
    public readonly double Radius;

    /// <summary>A point of it in its own frame: the last lowest one, or a method's answer.</summary>
    public readonly Row Own;

    private readonly double _unit;
    private readonly Rows _rotation;
    private readonly Row _turned;
    private Hull _rows;

    /// <summary>The view has been checked. Check <see cref="Run.Failed"/> afterwards.</summary>
    public Body(ref Run run, in Points view, double unit, double sign)
    {
        long dimension = view.Dimension;
        (View, Sign, _unit) = (view, sign, unit);
        Rows vectors = run.TakeRows(4, dimension);
        (Extents, Shift, Own, _turned) = (vectors[0], vectors[1], vectors[2], vectors[3]);
        _rotation = view.Rotation.Exists ? run.TakeRows(dimension, dimension) : default;
        _rows = new Hull(ref run, view with { Rotation = default, Translation = default }, unit);
        _rows.Heights = run.Take<double>(IsIndexed ? 0 : 2 * Lanes.Pad(_rows.Count));
        if (run.Failed)
        {
            return;
        }

        new Row(vectors.Start, 4 * vectors.Pitch).Clear();
        for (long j = 0; j < dimension; j++)
        {
            Extents[j] = HasExtents ? view.Header.Extent(j) * unit : 0;
            Shift[j] = view.Translation.Exists ? view.Translation[j] * unit * sign : 0;
            if (view.Rotation.Exists)
            {
                _rotation[j].Read(Points.Of(view.Rotation, dimension, dimension, dimension), j, 0, dimension, sign);
            }
        }

        if (HasExtents || IsIndexed)
        {
            Radius = view.Header.Scale * unit;
            return;
        }

        Ptr<double> squares = _rows.Heights.From(Lanes.Pad(_rows.Count));
        _rows.Square(_turned, squares);
        Radius = Math.Sqrt(Values.Greatest(squares, _rows.Count));
    }

    public readonly Outline Outline => View.Outline;

    public readonly bool IsPoint => Outline == Outline.Hull && View.Count == 1;

    private readonly bool HasExtents => Outline is Outline.Curved or Outline.Box;

    private readonly bool IsIndexed => VertexLookup.Serves(View);

    public static double Bytes(long count, long dimension) =>
        ((dimension + 5) * Row.Bytes(dimension)) + (2 * Row.Bytes(count));

    /// <summary>A vector of the world in its own frame: the sign times Rᵀv.</summary>
    public readonly void Turn(Row vector, Row own)
    {
        own.Set(vector, View.Rotation.Exists ? 0 : Sign);
        for (long i = 0; View.Rotation.Exists && i < View.Dimension; i++)
        {
            own.Add(_rotation[i], vector[i]);
        }
    }

    /// <summary>The way back: the sign times R v.</summary>
    public readonly void Carry(Row own, Row vector)
    {
        vector.Set(own, Sign);
        for (long i = 0; View.Rotation.Exists && i < View.Dimension; i++)
        {
            vector[i] = _rotation[i].Dot(own);
        }
    }

    /// <summary>A point of its own frame in the world.</summary>
    public readonly void Place(Row own, Row point)
    {
        Carry(own, point);
        point.Add(Shift, 1);
    }

    public readonly void ReadRow(long row, Row own) => own.Read(View.Plain, row, 0, View.Dimension, _unit);

    /// <summary>
    /// Puts the lowest point along a unit direction in <see cref="Own"/>, and returns its height. The row is the
    /// caller's.
    /// </summary>
    public double Lowest(ref Run run, Row direction, out long row)
    {
        Turn(direction, _turned);
        run.Charge(View.Rotation.Exists ? View.Dimension * View.Dimension : View.Dimension);
        double height = HasExtents ? LowestOfPrimitive(out row) : LowestRow(ref run, out row);
        return height + direction.Dot(Shift);
    }

    private double LowestRow(ref Run run, out long row)
    {
        double height;
        if (IsIndexed)
        {
            VertexLookup lookup = new(in View.Header);
            SupportPoint found = lookup.Lowest(new Direction3(Vec3.Read(_turned.Start, View.Dimension).AsQuad()));
            height = (found.Height - (Math.Abs(found.Height) * lookup.Blur)) * _unit;
            row = lookup.Rows.WithoutPadding(found.Row);
            row = lookup.Rows.Callers.Exists ? lookup.Rows.Callers[row] : row;
        }
        else
        {
            _rows.Measure(ref run, _turned);
            height = Values.Least(_rows.Heights, _rows.Count, out row);
            row = _rows.Id(row);
        }

        ReadRow(row, Own);
        return height;
    }

    private readonly double LowestOfPrimitive(out long row)
    {
        bool isBox = Outline == Outline.Box;
        for (long j = 0; j < View.Dimension; j++)
        {
            Own[j] = isBox ? -Math.CopySign(Extents[j], _turned[j]) : Extents[j] * _turned[j];
        }

        row = 0;
        if (isBox)
        {
            return Own.Dot(_turned);
        }

        double width = Math.Sqrt(Own.Dot(Own) + Curved.Tiny);
        double halfLength = View.Header.HalfLength * _unit;
        double along = View.Count > 1 ? halfLength * _turned[2] : 0;
        row = View.Count > 1 && along - (View.Header.ScaleAt(1) * width) < -along - width ? 1 : 0;
        double scale = View.Header.ScaleAt(row);
        for (long j = 0; j < View.Dimension; j++)
        {
            Own[j] = View.Count > 1 && j == 2 ? ((2 * row) - 1) * halfLength : -scale * Extents[j] * (Own[j] / width);
        }

        return (((2 * row) - 1) * along) - (scale * width);
    }
}
