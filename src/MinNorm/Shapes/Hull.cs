namespace MinNorm.Shapes;

/// <summary>
/// A point set as the solvers see it: posed, scaled by the problem's unit and, for Q, negated.
/// The difference P − Q is thereby a sum of two hulls that are treated alike.
/// </summary>
internal struct Hull
{
    public Points View;

    /// <summary>The problem's unit, negative for Q; one for a working set, whose rows are already converted.</summary>
    public double Factor;

    /// <summary>For a working set or a prepared hull's vertices, the caller's row number of each row.</summary>
    public Ptr<long> Ids;

    /// <summary>What <see cref="Measure"/> found, less <see cref="Offset"/>.</summary>
    public Ptr<double> Heights;

    /// <summary>The height of the translation along the last direction.</summary>
    public double Offset;

    /// <summary>A copy that is quicker to measure, for a small set that is measured at every step.</summary>
    public Columns Columns;

    private Row _local;

    /// <summary>Of a prepared hull it takes only the points that may be vertices, if those are kept as rows.</summary>
    public unsafe Hull(ref Run run, in Points view, double factor)
    {
        View = view.Plain;
        Factor = factor;
        if (view.IsPrepared && view.Header.Vertices.Layout == VertexLayout.Rows)
        {
            ref readonly VertexTable vertices = ref view.Header.Vertices;
            View = view.Packed(vertices.Coordinates.Address, vertices.Count, Element.Float64);
            Ids = vertices.Rows;
        }

        _local = run.TakeRow(view.Dimension);
    }

    public readonly long Count => View.Count;

    /// <summary>An empty hull that holds copies of rows.</summary>
    public static Hull WorkingSet(ref Run run, long capacity, long dimension)
    {
        Rows rows = run.TakeRows(capacity, dimension);
        return new Hull
        {
            View = Points.Of(rows.Start, 0, (dimension + Lanes.Width - 1) & -Lanes.Width, rows.Pitch),
            Factor = 1,
            Ids = run.Take<long>(capacity),
            Heights = run.Take<double>(Lanes.Pad(capacity)),
        };
    }

    public static double WorkingSetBytes(double capacity, double rowBytes) =>
        (capacity * (rowBytes + 16)) + (4 * Arena.Alignment);

    public readonly long Id(long row) => Ids.Exists ? Ids[row] : row;

    /// <summary>
    /// The row that has a caller's row number, or -1. It is not for a working set, whose numbers are in no order.
    /// </summary>
    public readonly long RowOf(long id)
    {
        if (!Ids.Exists)
        {
            return (ulong)id < (ulong)Count ? id : -1;
        }

        return Math.Max(Ids.Span(Count).BinarySearch(id), -1);
    }

    /// <summary>A row of a working set.</summary>
    public readonly unsafe Row RowAt(long row) =>
        new(new Ptr<double>((double*)View.At(row, 0)), View.RowStride / sizeof(double));

    /// <summary>Adds a row to a working set and returns it to be filled.</summary>
    public Row Append(long id)
    {
        Ids[View.Count] = id;
        return RowAt(View.Count++);
    }

    public void Append(in Hull source, long row) => source.Read(row, Append(source.Id(row)));

    /// <summary>Turns a direction into the view's own frame, so that no point has to be moved.</summary>
    [MethodImpl(AggressiveInlining)]
    public Row InOwnFrame(Row direction) => Factor == 1 && !View.IsPosed ? direction : Turn(direction);

    /// <summary>Fills <see cref="Heights"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Measure(ref Run run, Row direction)
    {
        if (Columns.Exists)
        {
            Columns.Measure(InOwnFrame(direction), Heights);
        }
        else
        {
            Numerics.Heights.Measure(View, 0, Count, InOwnFrame(direction), Heights);
        }

        run.Charge(Count * View.Dimension);
    }

    /// <summary>
    /// Fills the squared lengths in the view's own frame, times the squared unit. It needs a row of zeros.
    /// </summary>
    public readonly void Square(Row zero, Ptr<double> squares)
    {
        if (Columns.Exists)
        {
            Columns.Square(Factor, squares);
        }
        else
        {
            Numerics.Heights.Measure(View, 0, Count, zero, Heights, squares, Factor);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Read(long row, Row target)
    {
        target.Read(View, row, 0, View.Dimension, Factor);
        if (View.IsPosed)
        {
            Move(target);
        }
    }

    private readonly void Move(Row point)
    {
        long dimension = View.Dimension;
        if (View.Rotation.Exists)
        {
            _local.Set(point);
            for (long i = 0; i < dimension; i++)
            {
                double sum = 0;
                for (long j = 0; j < dimension; j++)
                {
                    sum += View.Rotation[(i * dimension) + j] * _local[j];
                }

                point[i] = sum;
            }
        }

        for (long i = 0; View.Translation.Exists && i < dimension; i++)
        {
            point[i] += View.Translation[i] * Factor;
        }
    }

    private Row Turn(Row direction)
    {
        long dimension = View.Dimension;
        _local.Set(direction, Factor);
        Offset = 0;
        for (long i = 0; View.Translation.Exists && i < dimension; i++)
        {
            Offset += direction[i] * (View.Translation[i] * Factor);
        }

        for (long j = 0; View.Rotation.Exists && j < dimension; j++)
        {
            double sum = 0;
            for (long i = 0; i < dimension; i++)
            {
                sum += View.Rotation[(i * dimension) + j] * direction[i];
            }

            _local[j] = sum * Factor;
        }

        return _local;
    }
}
