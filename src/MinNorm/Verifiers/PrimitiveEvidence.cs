namespace MinNorm.Verifiers;

/// <summary>
/// The verifier's own view of a primitive: how far it reaches along a direction, and a point of it near a stated one.
/// </summary>
internal readonly struct PrimitiveEvidence
{
    private const int MostSweeps = 40;

    private readonly Points _view;
    private readonly long _dimension;
    private readonly double _unit;

    /// <summary>
    /// Row i of the first is row i of the second times the matrix M that takes the ball, the cube or the half-space to
    /// the world. The first's rows are orthogonal, and the second's orthonormal. With no rotation M is diagonal, and
    /// neither exists.
    /// </summary>
    private readonly Ptr<double> _images;
    private readonly Ptr<double> _sources;
    private readonly Ptr<double> _squares;
    private readonly Ptr<double> _products;
    private readonly Ptr<double> _own;

    public PrimitiveEvidence(ref Run run, in Points view, double unit)
    {
        (_view, _dimension, _unit) = (view, view.Dimension, unit);
        _images = view.Rotation.Exists ? run.Take<double>(_dimension * _dimension) : default;
        _sources = view.Rotation.Exists ? run.Take<double>(_dimension * _dimension) : default;
        _squares = run.Take<double>(_dimension);
        _products = run.Take<double>(_dimension);
        _own = run.Take<double>(_dimension);
        for (long i = 0; i < _dimension && !run.Failed; i++)
        {
            for (long j = 0; _images.Exists && j < _dimension; j++)
            {
                _images[(i * _dimension) + j] = view.Rotation[(j * _dimension) + i] * Extent(i);
                _sources[(i * _dimension) + j] = i == j ? 1 : 0;
            }

            _squares[i] = _images.Exists ? Dot(Row(_images, i), Row(_images, i)) : Extent(i) * Extent(i);
        }

        for (int sweep = 0; _images.Exists && sweep < MostSweeps && !run.Stopped && TryOrthogonalise(ref run); sweep++)
        { }
    }

    public bool Exists => _dimension > 0;

    public bool IsHalfSpace => Exists && _view.Outline == Outline.HalfSpace;

    /// <summary>The square that a row's copy adds to the row's own squared length. The two are orthogonal.</summary>
    public double SquareAt(long row)
    {
        double square = 0;
        for (long j = 0; j < _dimension && !IsHalfSpace; j++)
        {
            square =
                _view.Outline == Outline.Box
                    ? square + (Extent(j) * Extent(j))
                    : Math.Max(square, Extent(j) * Extent(j));
        }

        return square * ScaleAt(row);
    }

    public double ScaleAt(long row) => Exists ? _view.Header.ScaleAt(row) : 0;

    /// <summary>
    /// How far its ellipsoid or its box reaches along a direction of its own frame. A half-space ends only along its
    /// normal, which a direction in doubles can miss by its rounding.
    /// </summary>
    public DoubleDouble Width(Ptr<DoubleDouble> direction, double rounding)
    {
        if (IsHalfSpace)
        {
            return IsNormal(direction, rounding) ? default : new DoubleDouble(double.MaxValue / 8);
        }

        DoubleDouble sum = default;
        for (long j = 0; j < _dimension; j++)
        {
            DoubleDouble term = direction[j] * Extent(j);
            sum +=
                _view.Outline == Outline.Box
                    ? term * Math.CopySign(1, term.High)
                    : (term * term.High) + new DoubleDouble(term.High * term.Low);
        }

        double root = Math.Sqrt(sum.High);
        return _view.Outline == Outline.Box || root == 0
            ? sum
            : new DoubleDouble(root) + new DoubleDouble((sum + (new DoubleDouble(root) * -root)).High / (2 * root));
    }

    /// <summary>
    /// Adds to a point of its own frame that vector of its ellipsoid times the scale, or of its box or its half-space,
    /// whose image comes nearest to the given one. Doubles find the vector, and it is then drawn inside with room for
    /// their rounding.
    /// </summary>
    public void AddNearest(Ptr<double> image, double scale, Ptr<DoubleDouble> point)
    {
        for (long i = 0; i < _dimension; i++)
        {
            _products[i] =
                scale > 0 ? (_images.Exists ? Dot(Row(_images, i), image) : Extent(i) * image[i]) / scale : 0;
        }

        Solve(_view.Outline == Outline.Curved ? Multiplier() : 0);
        if (IsHalfSpace)
        {
            LeaveExcess();
        }

        DoubleDouble square = default;
        for (long j = 0; _view.Outline == Outline.Curved && j < _dimension; j++)
        {
            square += new DoubleDouble(_own[j]) * _own[j];
        }

        double shrink = square.High < 1 ? 1 : (1 - 4e-16) / Math.Sqrt(square.High);
        for (long j = 0; j < _dimension; j++)
        {
            point[j] +=
                new DoubleDouble(_view.Outline == Outline.Box ? Math.Clamp(_own[j], -1, 1) : _own[j])
                * shrink
                * Extent(j)
                * scale;
        }
    }

    private double Extent(long axis) => IsHalfSpace ? 1 : _view.Header.Extent(axis) * _unit;

    private Ptr<double> Row(Ptr<double> matrix, long row) => matrix.From(row * _dimension);

    private double Dot(Ptr<double> a, Ptr<double> b)
    {
        double sum = 0;
        for (long j = 0; j < _dimension; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    /// <summary>Puts the half-space's unit normal in the products.</summary>
    private void ReadNormal()
    {
        double most = 0;
        for (long j = 0; j < _dimension; j++)
        {
            most = Math.Max(most, Math.Abs(_view.Header.Sizes[j]));
        }

        for (int pass = 0; pass < 2; pass++, most = Math.Sqrt(Dot(_products, _products)))
        {
            for (long j = 0; j < _dimension; j++)
            {
                _products[j] = (pass == 0 ? _view.Header.Sizes[j] : _products[j]) / most;
            }
        }
    }

    private bool IsNormal(Ptr<DoubleDouble> direction, double rounding)
    {
        ReadNormal();
        DoubleDouble along = default;
        for (long j = 0; j < _dimension; j++)
        {
            along += direction[j] * _products[j];
        }

        for (long j = 0; j < _dimension; j++)
        {
            _own[j] = direction[j].High - (along.High * _products[j]);
        }

        return along.High < 0 && Math.Sqrt(Dot(_own, _own)) <= rounding;
    }

    /// <summary>The least λ at which the solution lies in the ball, by halving the range of its bits.</summary>
    private double Multiplier()
    {
        (long low, long high) = (-1, BitConverter.DoubleToInt64Bits(1e100));
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            double square = 0;
            for (long i = 0; i < _dimension; i++)
            {
                square +=
                    Share(i, BitConverter.Int64BitsToDouble(middle)) * Share(i, BitConverter.Int64BitsToDouble(middle));
            }

            (low, high) = square <= 1 ? (low, middle) : (middle, high);
        }

        return BitConverter.Int64BitsToDouble(high);
    }

    private double Share(long axis, double multiplier) =>
        _squares[axis] > 0 ? _products[axis] / (multiplier + _squares[axis]) : 0;

    /// <summary>The w of least ‖M w − image‖² + λ ‖w‖².</summary>
    private void Solve(double multiplier)
    {
        _own.Fill(0, _dimension, 0);
        for (long i = 0; i < _dimension; i++)
        {
            AddSource(i, Share(i, multiplier));
        }
    }

    private void AddSource(long axis, double factor)
    {
        _own[axis] += _sources.Exists ? 0 : factor;
        for (long j = 0; _sources.Exists && j < _dimension; j++)
        {
            _own[j] += factor * Row(_sources, axis)[j];
        }
    }

    /// <summary>
    /// Takes a vector back to the plane through the half-space's row, by the way that is shortest in the world.
    /// </summary>
    private void LeaveExcess()
    {
        ReadNormal();
        double excess = Math.Max(Dot(_products, _own), 0);
        double total = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            for (long i = 0; i < _dimension; i++)
            {
                double along = _sources.Exists ? Dot(Row(_sources, i), _products) : _products[i];
                total += pass == 0 ? along * along / _squares[i] : 0;
                AddSource(i, pass == 0 ? 0 : -excess * along / _squares[i] / total);
            }
        }
    }

    /// <summary>One sweep of plane rotations. Returns whether any was needed.</summary>
    private bool TryOrthogonalise(ref Run run)
    {
        bool wasNeeded = false;
        for (long i = 0; i < _dimension && !run.Cancelled; i++)
        {
            for (long k = 0; k < i; k++)
            {
                double product = Dot(Row(_images, i), Row(_images, k));
                if (
                    Math.Abs(product) > 1e-15 * Math.Sqrt(_squares[i] * _squares[k])
                    && Math.Min(_squares[i], _squares[k]) > 0
                )
                {
                    double half = (_squares[k] - _squares[i]) / 2;
                    double slope =
                        product / (half + Math.CopySign(Math.Sqrt((half * half) + (product * product)), half));
                    Mix(_images, k, i, slope);
                    Mix(_sources, k, i, slope);
                    double larger = Math.Max(_squares[i], _squares[k]);
                    Measure(i, larger);
                    Measure(k, larger);
                    wasNeeded = true;
                }
            }

            run.Charge(i * _dimension);
        }

        return wasNeeded;
    }

    /// <summary>A row that has cancelled down to rounding counts as zero.</summary>
    private void Measure(long row, double before)
    {
        double square = Dot(Row(_images, row), Row(_images, row));
        _squares[row] = square > 1e-31 * before ? square : 0;
    }

    private void Mix(Ptr<double> matrix, long first, long second, double slope)
    {
        double cosine = 1 / Math.Sqrt(1 + (slope * slope));
        for (long j = 0; j < _dimension; j++)
        {
            (double a, double b) = (Row(matrix, first)[j], Row(matrix, second)[j]);
            (Row(matrix, first)[j], Row(matrix, second)[j]) = (cosine * (a + (slope * b)), cosine * (b - (slope * a)));
        }
    }
}
