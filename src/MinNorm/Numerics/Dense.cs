using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MinNorm.Numerics;

/// <summary>A row-major matrix in scratch memory, with room for whole tiles beyond its last row and column.</summary>
internal readonly unsafe struct Matrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Numbers that every row's length is a multiple of: the widest panel of any build.</summary>
    public const int Block = 64;

    public readonly long Pitch;
    private readonly T* _data;

    public Matrix(ref Run run, long rows, long columns)
    {
        // An odd number of cache lines keeps a column's entries out of each other's cache sets.
        Pitch = Pad(columns) + (Arena.Alignment / sizeof(T));
        _data = run.Take<T>((rows + MatrixTile<T>.Rows) * Pitch).Address;
    }

    public T* this[long row] => _data + (row * Pitch);

    public static long Pad(long count) => (count + Block - 1) & -Block;

    public static double Bytes(double rows, double columns) =>
        ((rows + MatrixTile<T>.Rows) * (columns + Block + 16) * sizeof(T)) + Arena.Alignment;

    /// <summary>Fills the first rows with zeros, from as many columns on up to a whole block.</summary>
    public void ClearBeyond(long order)
    {
        for (long i = 0; i < order; i++)
        {
            new Span<T>(this[i] + order, (int)(Pad(order) - order)).Clear();
        }
    }
}

/// <summary>
/// What surrounds <see cref="MatrixTile{T}"/>: converting rows, packing panels, and vector operations.
/// </summary>
internal static unsafe class Dense<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static bool IsSingle => typeof(T) == typeof(float);

    [MethodImpl(AggressiveInlining)]
    public static T From(double value) => IsSingle ? (T)(object)(float)value : (T)(object)value;

    [MethodImpl(AggressiveInlining)]
    public static double ToDouble(T value) => IsSingle ? (float)(object)value : (double)(object)value;

    /// <summary>Writes factor × one row of a view, and zeros up to a whole vector.</summary>
    public static void Read(in Points view, long row, double factor, T* target)
    {
        long done = 0;
        if (view.ColumnStride == view.ElementSize && view.Element <= Element.Float32)
        {
            done =
                view.Element == Element.Float64
                    ? ReadVectors<Float64>(view.At(row, 0), view.Dimension, factor, target)
                    : ReadVectors<Float32>(view.At(row, 0), view.Dimension, factor, target);
        }

        for (long j = done; j < view.Dimension; j++)
        {
            target[j] = From(view[row, j] * factor);
        }

        for (long j = view.Dimension; j % Vector<T>.Count != 0; j++)
        {
            target[j] = T.Zero;
        }
    }

    /// <summary>
    /// Transposes rows into a panel, up to three numbers beyond the depth. Rows from the count on repeat the last.
    /// </summary>
    public static void Pack(T* rows, long pitch, long count, long depth, T* panel)
    {
        int columns = MatrixTile<T>.Columns;
        count = Math.Min(count, columns);
        if (!IsSingle)
        {
            Points view = Points.Of(new Ptr<double>((double*)rows), count, depth, pitch);
            Transposition.Copy(view, (double*)panel, columns, columns);
            return;
        }

        for (long i = 0; i < columns; i += 4)
        {
            float* a = (float*)rows + (Math.Min(i, count - 1) * pitch);
            float* b = (float*)rows + (Math.Min(i + 1, count - 1) * pitch);
            float* c = (float*)rows + (Math.Min(i + 2, count - 1) * pitch);
            float* d = (float*)rows + (Math.Min(i + 3, count - 1) * pitch);
            for (long k = 0; k < depth; k += 4)
            {
                TurnFour(a + k, b + k, c + k, d + k, (float*)panel + (k * columns) + i, columns);
            }
        }
    }

    /// <summary>The product of two vectors that are padded to whole pairs of SIMD vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Dot(T* a, T* b, long length)
    {
        Vector<T> even = default;
        Vector<T> odd = default;
        for (long i = 0; i < length; i += 2 * Vector<T>.Count)
        {
            even = MatrixTile<T>.MulAdd(Vector.Load(a + i), Vector.Load(b + i), even);
            odd = MatrixTile<T>.MulAdd(Vector.Load(a + i + Vector<T>.Count), Vector.Load(b + i + Vector<T>.Count), odd);
        }

        return Vector.Sum(even + odd);
    }

    /// <summary>Adds factor × source to the target, in whole vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Add(T* target, T* source, T factor, long length)
    {
        Vector<T> by = new(factor);
        for (long i = 0; i < length; i += Vector<T>.Count)
        {
            MatrixTile<T>.MulAdd(Vector.Load(source + i), by, Vector.Load(target + i)).Store(target + i);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Scale(T* target, T factor, long length)
    {
        for (long i = 0; i < length; i += Vector<T>.Count)
        {
            (Vector.Load(target + i) * factor).Store(target + i);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Clear(T* target, long length)
    {
        for (long i = 0; i < length; i += Vector<T>.Count)
        {
            Vector<T>.Zero.Store(target + i);
        }
    }

    private static long ReadVectors<TElement>(byte* source, long count, double factor, T* target)
        where TElement : struct, IElement
    {
        Lane by = new(factor);
        long j = 0;
        for (; j + Vector<T>.Count <= count; j += Vector<T>.Count)
        {
            Lane first = TElement.Load(source + (j * TElement.Size)) * by;
            Vector<T> whole = IsSingle
                ? Vector.Narrow(first, TElement.Load(source + ((j + Lanes.Width) * TElement.Size)) * by).As<float, T>()
                : first.As<double, T>();
            whole.Store(target + j);
        }

        return j;
    }

    [MethodImpl(AggressiveInlining)]
    private static void TurnFour(float* a, float* b, float* c, float* d, float* target, long pitch)
    {
        if (!Sse.IsSupported)
        {
            for (int k = 0; k < 4; k++)
            {
                Vector128.Create(a[k], b[k], c[k], d[k]).Store(target + (k * pitch));
            }

            return;
        }

        Vector128<float> lowAb = Sse.UnpackLow(Vector128.Load(a), Vector128.Load(b));
        Vector128<float> lowCd = Sse.UnpackLow(Vector128.Load(c), Vector128.Load(d));
        Vector128<float> highAb = Sse.UnpackHigh(Vector128.Load(a), Vector128.Load(b));
        Vector128<float> highCd = Sse.UnpackHigh(Vector128.Load(c), Vector128.Load(d));
        Sse.MoveLowToHigh(lowAb, lowCd).Store(target);
        Sse.MoveHighToLow(lowCd, lowAb).Store(target + pitch);
        Sse.MoveLowToHigh(highAb, highCd).Store(target + (2 * pitch));
        Sse.MoveHighToLow(highCd, highAb).Store(target + (3 * pitch));
    }
}
