using System.Runtime.Intrinsics.Arm;

namespace MinNorm.Numerics;

/// <summary>
/// The one matrix kernel, in float32 or float64: the products of a few rows with a panel of other rows, summed in
/// registers. A panel holds <see cref="Columns"/> rows transposed: for each coordinate, their numbers side by side.
/// </summary>
internal static unsafe class MatrixTile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Rows = 6;

    /// <summary>Rows of a panel. Their sums with six rows take 12 of 16 registers, or 24 of 32.</summary>
    public static int Columns
    {
        [MethodImpl(AggressiveInlining)]
        get => (IsWide ? 4 : 2) * Vector<T>.Count;
    }

    private static bool IsWide
    {
        [MethodImpl(AggressiveInlining)]
        get => Lanes.Width == 8 || AdvSimd.Arm64.IsSupported;
    }

    /// <summary>
    /// Writes sign × the products of up to six of that many rows to the target, or adds them if it keeps what is there.
    /// </summary>
    public static void Multiply(
        T* rows,
        long rowPitch,
        long count,
        T* panel,
        long depth,
        T* target,
        long targetPitch,
        bool keeps,
        T sign
    )
    {
        T* row0 = rows;
        T* row1 = count > 1 ? row0 + rowPitch : row0;
        T* row2 = count > 2 ? row1 + rowPitch : row1;
        T* row3 = count > 3 ? row2 + rowPitch : row2;
        T* row4 = count > 4 ? row3 + rowPitch : row3;
        T* row5 = count > 5 ? row4 + rowPitch : row4;
        Sums sums0 = default;
        Sums sums1 = default;
        Sums sums2 = default;
        Sums sums3 = default;
        Sums sums4 = default;
        Sums sums5 = default;
        for (long k = 0; k < depth; k++, panel += Columns)
        {
            Vector<T> a = Vector.Load(panel);
            Vector<T> b = Vector.Load(panel + Vector<T>.Count);
            Vector<T> c = IsWide ? Vector.Load(panel + (2 * Vector<T>.Count)) : default;
            Vector<T> d = IsWide ? Vector.Load(panel + (3 * Vector<T>.Count)) : default;
            sums0.Add(new Vector<T>(row0[k]), a, b, c, d);
            sums1.Add(new Vector<T>(row1[k]), a, b, c, d);
            sums2.Add(new Vector<T>(row2[k]), a, b, c, d);
            sums3.Add(new Vector<T>(row3[k]), a, b, c, d);
            sums4.Add(new Vector<T>(row4[k]), a, b, c, d);
            sums5.Add(new Vector<T>(row5[k]), a, b, c, d);
        }

        Vector<T> factor = new(sign);
        sums0.Store(count > 0, target, keeps, factor);
        sums1.Store(count > 1, target + targetPitch, keeps, factor);
        sums2.Store(count > 2, target + (2 * targetPitch), keeps, factor);
        sums3.Store(count > 3, target + (3 * targetPitch), keeps, factor);
        sums4.Store(count > 4, target + (4 * targetPitch), keeps, factor);
        sums5.Store(count > 5, target + (5 * targetPitch), keeps, factor);
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> MulAdd(Vector<T> a, Vector<T> b, Vector<T> c) =>
        typeof(T) == typeof(float)
            ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
            : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    private struct Sums
    {
        private Vector<T> _a;
        private Vector<T> _b;
        private Vector<T> _c;
        private Vector<T> _d;

        [MethodImpl(AggressiveInlining)]
        public void Add(Vector<T> factor, Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d)
        {
            _a = MulAdd(a, factor, _a);
            _b = MulAdd(b, factor, _b);
            if (IsWide)
            {
                _c = MulAdd(c, factor, _c);
                _d = MulAdd(d, factor, _d);
            }
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(bool exists, T* target, bool keeps, Vector<T> factor)
        {
            if (!exists)
            {
                return;
            }

            Store(_a, target, keeps, factor);
            Store(_b, target + Vector<T>.Count, keeps, factor);
            if (IsWide)
            {
                Store(_c, target + (2 * Vector<T>.Count), keeps, factor);
                Store(_d, target + (3 * Vector<T>.Count), keeps, factor);
            }
        }

        [MethodImpl(AggressiveInlining)]
        private static void Store(Vector<T> sum, T* target, bool keeps, Vector<T> factor) =>
            MulAdd(sum, factor, keeps ? Vector.Load(target) : default).Store(target);
    }
}
