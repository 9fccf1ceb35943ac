namespace MinNorm.Problems.Cones;

/// <summary>
/// A cone's face, known by products alone. The lowest ray enters until none is below, and only then are the weights
/// solved for and the negative ones dropped. That may cycle, so its answer is a guess.
/// </summary>
/// <remarks>
/// Gram–Schmidt on the members gives orthonormal axes. Row m of the factor holds every ray's coordinate along axis m,
/// so the members' columns form a triangle, and all heights follow from the query's coordinates.
/// </remarks>
internal unsafe struct GreedyFace
{
    /// <summary>Rays up to which a factor with a column for each stays in the second cache.</summary>
    public const long MostRays = 384;

    private const int MostRounds = 24;

    private readonly long _rayCount;
    private readonly long _capacity;
    private readonly Matrix<double> _products;
    private readonly Matrix<double> _factor;

    /// <summary>For each axis, the query's coordinate, and one over that of its own member.</summary>
    private readonly Ptr<double> _coordinates;
    private readonly Ptr<double> _inversePivots;
    private Ptr<int> _members;

    public GreedyFace(ref Run run, in Matrix<double> products, long rayCount, long dimension)
    {
        _rayCount = rayCount;
        _capacity = Math.Min(rayCount, dimension);
        _products = products;
        _factor = new Matrix<double>(ref run, _capacity, rayCount);
        _coordinates = run.Take<double>(_capacity);
        _inversePivots = run.Take<double>(_capacity);
    }

    public long Count { get; private set; }

    public static double Bytes(double count) =>
        Matrix<double>.Bytes(count, count) + (16 * count) + (2 * Arena.Alignment);

    /// <summary>Starts from the heights along minus the query, which it spoils, and writes members and weights.</summary>
    public bool TrySolve(Row heights, Ptr<int> members, Row weights)
    {
        _members = members;
        Count = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            long before = Count;
            while (Count < _capacity && Values.Least(heights.Start, _rayCount, out long ray) < -Thresholds.SimplexNoise)
            {
                Append(ray, heights);
            }

            if (Count == before || !DropNegative(heights, weights))
            {
                return true;
            }

            bool hasDropped = true;
            while (hasDropped)
            {
                hasDropped = DropNegative(heights, weights);
            }
        }

        return false;
    }

    /// <summary>Writes the changes of the members' weights that bring their heights to zero.</summary>
    public readonly void Level(Row heights, Row changes)
    {
        for (long i = 0; i < Count; i++)
        {
            double sum = -heights[_members[i]];
            for (long m = 0; m < i; m++)
            {
                sum -= _factor[m][_members[i]] * _coordinates[m];
            }

            _coordinates[i] = sum * _inversePivots[i];
        }

        Substitute(changes);
    }

    /// <summary>A ray that depends on the members is only taken off the list of those below.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Append(long ray, Row heights)
    {
        Row axis = Axis(Count);
        int width = Lanes.Width;
        for (long i = 0; i < axis.Length; i += 4 * width)
        {
            double* product = _products[ray] + i;
            Lane a = Vector.Load(product);
            Lane b = Vector.Load(product + width);
            Lane c = Vector.Load(product + (2 * width));
            Lane d = Vector.Load(product + (3 * width));
            long pitch = _factor.Pitch;
            for (double* row = _factor[0]; row < axis.Data; row += pitch)
            {
                Lane share = new(-row[ray]);
                a = Lanes.MulAdd(Vector.Load(row + i), share, a);
                b = Lanes.MulAdd(Vector.Load(row + i + width), share, b);
                c = Lanes.MulAdd(Vector.Load(row + i + (2 * width)), share, c);
                d = Lanes.MulAdd(Vector.Load(row + i + (3 * width)), share, d);
            }

            a.Store(axis.Data + i);
            b.Store(axis.Data + i + width);
            c.Store(axis.Data + i + (2 * width));
            d.Store(axis.Data + i + (3 * width));
        }

        double square = axis[ray];
        if (!(square > Thresholds.DoublePivot))
        {
            heights[ray] = 0;
            return;
        }

        double height = heights[ray];
        double inverse = 1 / square;
        heights.Add(axis, -height * inverse);
        double inversePivot = Math.Sqrt(inverse);
        axis.Set(axis, inversePivot);
        _coordinates[Count] = -height * inversePivot;
        _inversePivots[Count] = inversePivot;
        _members[Count++] = (int)ray;
    }

    /// <summary>Solves for the weights, and returns whether any member had to leave.</summary>
    private bool DropNegative(Row heights, Row weights)
    {
        Substitute(weights);
        long before = Count;
        for (long place = Count - 1; place >= 0; place--)
        {
            if (!(weights[_members[place]] > 0))
            {
                Remove(place, heights);
            }
        }

        return Count < before;
    }

    /// <summary>Rotations make a triangle again, and leave the lost axis last.</summary>
    private void Remove(long place, Row heights)
    {
        Count--;
        for (long m = place; m < Count; m++)
        {
            int ray = _members[m + 1];
            double upper = _factor[m][ray];
            double lower = _factor[m + 1][ray];
            double inverse = 1 / Math.Sqrt((upper * upper) + (lower * lower));
            double cosine = upper * inverse;
            double sine = lower * inverse;
            Axis(m).Rotate(Axis(m + 1), cosine, sine);
            double first = _coordinates[m];
            _coordinates[m] = (cosine * first) + (sine * _coordinates[m + 1]);
            _coordinates[m + 1] = (cosine * _coordinates[m + 1]) - (sine * first);
            _inversePivots[m] = inverse;
            _members[m] = ray;
        }

        heights.Add(Axis(Count), -_coordinates[Count]);
    }

    private readonly void Substitute(Row weights)
    {
        int* members = _members.Address;
        for (long i = Count - 1; i >= 0; i--)
        {
            double* row = _factor[i];
            double sum = _coordinates[i];
            for (long later = Count - 1; later > i; later--)
            {
                sum -= row[members[later]] * weights[members[later]];
            }

            weights[members[i]] = sum * _inversePivots[i];
        }
    }

    /// <summary>A row of the factor, padded to four vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly Row Axis(long m) =>
        new(new Ptr<double>(_factor[m]), (_rayCount + (4 * Lanes.Width) - 1) & (-4 * Lanes.Width));
}
