using System.Runtime.Intrinsics;

namespace MinNorm.Numerics;

/// <summary>
/// The least-squares problem min ‖b + E t‖ under adding and removing columns of E, each in O(dk).
/// It keeps E = Q R with orthonormal Q, and b = Q c + residual. The residual is updated and never
/// recomputed from b, so its error stays relative to its own length, however short it gets.
/// </summary>
internal struct Factorisation
{
    /// <summary>
    /// Squared length left over squared length before, under which one projection has lost orthogonality.
    /// </summary>
    private const double Cancellation = 0.5;

    /// <summary>Updates after which the residual is projected again, before their roundings add up.</summary>
    private const int MostUpdates = 64;

    public long Rank;
    public Row Residual;

    /// <summary>The length of the residual as of the last <see cref="Clean"/>.</summary>
    public double Norm;

    private readonly long _dimension;
    private Rows _basis;
    private Ptr<Column> _columns;
    private Row _coefficients;
    private Row _work;
    private double _peakSquare;
    private int _updates;

    public Factorisation(ref Run run, long dimension)
    {
        _dimension = dimension;
        Residual = run.TakeRow(dimension);
    }

    public readonly bool IsFull => Rank == _dimension;

    /// <summary>Where the caller writes a column before <see cref="TryAppend"/>.</summary>
    public readonly Row Next => _basis[Rank];

    public static double Bytes(double capacity, double rowBytes) =>
        rowBytes + (capacity * (rowBytes + (8 * capacity) + 128)) + (8 * Arena.Alignment);

    /// <summary>Makes room for that many columns, keeping the present ones.</summary>
    public void Reserve(ref Run run, long capacity)
    {
        Rows basis = run.TakeRows(capacity, _dimension);
        Rows triangle = run.TakeRows(capacity, capacity);
        Ptr<Column> columns = run.Take<Column>(capacity);
        Row coefficients = run.TakeRow(capacity);
        Row work = run.TakeRow(capacity);
        if (run.Failed)
        {
            return;
        }

        coefficients.Clear();
        for (long j = 0; j < capacity; j++)
        {
            columns[j].Entries = triangle[j].Start;
        }

        for (long j = 0; j < Rank; j++)
        {
            basis[j].Set(_basis[j]);
            triangle[j].Prefix(j + 1).Set(Entries(j));
            columns[j].InversePivot = _columns[j].InversePivot;
            coefficients[j] = _coefficients[j];
        }

        _basis = basis;
        _columns = columns;
        _coefficients = coefficients;
        _work = work;
    }

    /// <summary>Starts again with no columns. The caller has written b to <see cref="Residual"/>.</summary>
    public void Reset()
    {
        Rank = 0;
        _updates = 0;
        _peakSquare = Residual.Dot(Residual);
    }

    /// <summary>
    /// Appends <see cref="Next"/> if its part outside the span is more than noise × its length.
    /// With <paramref name="mustDescend"/>, that must hold for the part that points against the residual.
    /// </summary>
    public bool TryAppend(double noise, bool mustDescend)
    {
        Row edge = Next;
        Row column = Entries(Rank);
        column.Clear();
        double whole = edge.Dot(edge);
        double outside = Purify(edge, column.Start, whole);
        double pivot = Math.Sqrt(outside);
        double along = edge.Dot(Residual);
        double least = noise * Math.Sqrt(whole);
        if (!(pivot > least + Thresholds.Underflow) || (mustDescend && !(-along > least * Norm)))
        {
            return false;
        }

        double inverse = 1 / pivot;
        double coefficient = along * inverse;
        edge.Set(edge, inverse);
        Residual.Add(edge, -coefficient);
        column[Rank] = pivot;
        _columns[Rank].InversePivot = inverse;
        _coefficients[Rank] = coefficient;
        Rank++;
        _updates++;
        return true;
    }

    /// <summary>
    /// Removes a column. Givens rotations restore the triangle, and the last basis vector returns to the residual.
    /// </summary>
    public void Remove(long index)
    {
        Ptr<Column> columns = _columns;
        Column spare = columns[index];
        Rank--;
        long rank = Rank;
        for (long j = index; j < rank; j++)
        {
            columns[j] = columns[j + 1];
        }

        columns[rank] = spare;
        for (long i = index; i < rank; i++)
        {
            Ptr<double> entries = columns[i].Entries;
            double pivot = Math.Sqrt((entries[i] * entries[i]) + (entries[i + 1] * entries[i + 1]));
            double inverse = 1 / pivot;
            double cosine = entries[i] * inverse;
            double sine = entries[i + 1] * inverse;
            Vector128<double> cosines = Vector128.Create(cosine);
            Vector128<double> sines = Vector128.Create(sine, -sine);
            entries[i] = pivot;
            entries[i + 1] = 0;
            columns[i].InversePivot = inverse;
            for (long j = i + 1; j < rank; j++)
            {
                Rotate(columns[j].Entries.From(i), cosines, sines);
            }

            Rotate(_coefficients.Start.From(i), cosines, sines);
            _basis[i].Rotate(_basis[i + 1], cosine, sine);
        }

        Residual.Add(_basis[rank], _coefficients[rank]);
        _peakSquare = double.MaxNative(_peakSquare, _coefficients[rank] * _coefficients[rank]);
        _updates++;
    }

    /// <summary>Subtracts a column from a later one, which keeps R triangular.</summary>
    public readonly void Subtract(long earlier, long later) =>
        Entries(later).Prefix(earlier + 1).Add(Entries(earlier), -1);

    /// <summary>Adds a column to b.</summary>
    public readonly void Shift(long index) => _coefficients.Prefix(index + 1).Add(Entries(index), 1);

    /// <summary>
    /// The minimiser t, by back substitution. Four columns go at a time, as each update must wait for the one before.
    /// </summary>
    public readonly void Solve(Ptr<double> solution)
    {
        Row work = _work;
        work.Prefix(Rank).Set(_coefficients);
        long j = Rank - 1;
        for (; j >= 3; j -= 4)
        {
            Ptr<double> a = _columns[j].Entries;
            Ptr<double> b = _columns[j - 1].Entries;
            Ptr<double> c = _columns[j - 2].Entries;
            Ptr<double> d = _columns[j - 3].Entries;
            double first = work[j] * -_columns[j].InversePivot;
            double second = (work[j - 1] + (first * a[j - 1])) * -_columns[j - 1].InversePivot;
            double third = (work[j - 2] + (first * a[j - 2]) + (second * b[j - 2])) * -_columns[j - 2].InversePivot;
            double fourth =
                (work[j - 3] + (first * a[j - 3]) + (second * b[j - 3]) + (third * c[j - 3]))
                * -_columns[j - 3].InversePivot;
            solution[j] = first;
            solution[j - 1] = second;
            solution[j - 2] = third;
            solution[j - 3] = fourth;
            work.Prefix(j - 3).Add(a, first, b, second, c, third, d, fourth);
        }

        for (; j >= 0; j--)
        {
            double rest = work[j];
            for (long later = j + 1; later < Rank % 4; later++)
            {
                rest += solution[later] * _columns[later].Entries[j];
            }

            solution[j] = rest * -_columns[j].InversePivot;
        }
    }

    /// <summary>Solves Eᵀ E t = right, and returns ‖E t‖².</summary>
    public readonly double SolveNormalEquations(Row right, Row solution)
    {
        solution.Prefix(Rank).Clear();
        for (long j = 0; j < Rank; j++)
        {
            solution[j] = (right[j] - Entries(j).Dot(solution)) * _columns[j].InversePivot;
        }

        double square = solution.Prefix(Rank).Dot(solution);
        for (long j = Rank - 1; j >= 0; j--)
        {
            double entry = solution[j] * _columns[j].InversePivot;
            solution.Prefix(j + 1).Add(Entries(j), -entry);
            solution[j] = entry;
        }

        return square;
    }

    /// <summary>
    /// Updates <see cref="Norm"/>, first projecting the residual again if it has shrunk enough to lose its
    /// orthogonality.
    /// </summary>
    public void Clean()
    {
        double square = IsFull ? 0 : Residual.Dot(Residual);
        if (!IsFull && (square < _peakSquare / 64 || _updates > MostUpdates))
        {
            square = Purify(Residual, _coefficients.Start, square);
            _peakSquare = square;
            _updates = 0;
        }

        _peakSquare = double.MaxNative(_peakSquare, square);
        Norm = Math.Sqrt(square);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Rotate(Ptr<double> pair, Vector128<double> cosines, Vector128<double> sines)
    {
        Vector128<double> both = Vector128.LoadUnsafe(ref pair[0]);
        Vector128<double> swapped = Vector128.Shuffle(both, Vector128.Create(1L, 0));
        Vector128.MultiplyAddEstimate(sines, swapped, cosines * both).StoreUnsafe(ref pair[0]);
    }

    /// <summary>
    /// Projects until a round removes little, when the vector is orthogonal to rounding. Returns its squared length.
    /// </summary>
    private readonly double Purify(Row vector, Ptr<double> coefficients, double square)
    {
        // A vector that shrinks three times running was in the span, and only rounding is left of it.
        for (int round = 0; round < 3; round++)
        {
            double before = square;
            Orthogonal.Project(_basis, Rank, vector, coefficients);
            square = vector.Dot(vector);
            if (square >= Cancellation * before)
            {
                break;
            }
        }

        return square;
    }

    /// <summary>A column of R down to its pivot, and zeros after it.</summary>
    private readonly Row Entries(long index) => new(_columns[index].Entries, Lanes.Pad(index + 1));

    private struct Column
    {
        public Ptr<double> Entries;
        public double InversePivot;
    }
}
