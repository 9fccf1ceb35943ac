using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MinNorm.Numerics;

/// <summary>Turns rows into columns, a square block of as many as a vector has lanes at a time.</summary>
internal static unsafe class Transposition
{
    /// <summary>Bytes ahead of the read at which to prefetch.</summary>
    private const int Lookahead = 4096;

    private interface ISources
    {
        byte* this[int lane] { get; }
    }

    /// <summary>
    /// Writes each column of a view with contiguous rows as a list, filled to a length of whole vectors with its last
    /// number.
    /// </summary>
    public static void Copy(in Points view, double* lists, long pitch, long length)
    {
        if (view.Element == Element.Float64)
        {
            Copy<Float64>(view, lists, pitch, length);
        }
        else
        {
            Copy<Float32>(view, lists, pitch, length);
        }
    }

    /// <summary>
    /// Number j of source i, counted from the offset in bytes, goes to lane i of the vector at target + j × pitch.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Turn<T>(byte** sources, long offset, double* target, long pitch)
        where T : struct, IElement => Turn<T, No, Listed>(new Listed(sources), offset, target, pitch, Lanes.Width);

    /// <summary>
    /// Number by number, for any view of up to three columns: writes unit × column j of row i, from the first row to
    /// the end, at target + i × down + j × across. Missing columns are zero, and missing rows repeat the last.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Scatter<T>(
        in Points view,
        long first,
        long end,
        double unit,
        double* target,
        long down,
        long across
    )
        where T : struct, IElement
    {
        long step = view.ColumnStride;
        long stride = view.RowStride;
        long dimension = view.Dimension;
        long count = view.Count;
        long row = Math.Min(first, count - 1);
        double x = 0;
        double y = 0;
        double z = 0;
        target += row * down;
        for (byte* source = view.At(row, 0); row < end; row++, source += stride, target += down)
        {
            if (row < count)
            {
                x = T.Read(source) * unit;
                y = dimension > 1 ? T.Read(source + step) * unit : 0;
                z = dimension > 2 ? T.Read(source + (2 * step)) * unit : 0;
            }

            *target = x;
            *(target + across) = y;
            *(target + (2 * across)) = z;
        }
    }

    private static void Copy<T>(in Points view, double* lists, long pitch, long length)
        where T : struct, IElement
    {
        long stride = view.RowStride;
        long count = view.Count;
        long dimension = view.Dimension;
        long bytes = Lanes.Width * Math.Min(stride, dimension * T.Size);
        long row = 0;
        for (
            byte* source = view.At(0, 0);
            row + Lanes.Width <= count;
            row += Lanes.Width, source += Lanes.Width * stride
        )
        {
            for (long ahead = 0; ahead < bytes; ahead += 64)
            {
                Lanes.Prefetch(source + Lookahead + ahead);
            }

            TurnAll<T, Strided>(new Strided(source, stride), dimension, lists + row, pitch);
        }

        Unsafe.SkipInit(out Slots<nint> sources);
        for (; row < length; row += Lanes.Width)
        {
            for (int lane = 0; lane < Lanes.Width; lane++)
            {
                sources[lane] = (nint)view.At(Math.Min(row + lane, count - 1), 0);
            }

            TurnAll<T, Listed>(new Listed((byte**)&sources), dimension, lists + row, pitch);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void TurnAll<T, TSources>(TSources sources, long dimension, double* lists, long pitch)
        where T : struct, IElement
        where TSources : struct, ISources
    {
        long column = 0;
        for (; column + Lanes.Width <= dimension; column += Lanes.Width, lists += Lanes.Width * pitch)
        {
            Turn<T, No, TSources>(sources, column * T.Size, lists, pitch, Lanes.Width);
        }

        if (column < dimension)
        {
            Turn<T, Yes, TSources>(sources, column * T.Size, lists, pitch, dimension - column);
        }
    }

    /// <summary>A partial block touches only the first few numbers of each source, and as many vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Turn<T, TPart, TSources>(TSources sources, long offset, double* target, long pitch, long count)
        where T : struct, IElement
        where TSources : struct, ISources
        where TPart : struct, IFlag
    {
        Lane mask = T.Mask(count);
        Interleave(
            Load<T, TPart>(sources[0] + offset, mask),
            Load<T, TPart>(sources[1] + offset, mask),
            out Lane a0,
            out Lane a1
        );
        if (Lanes.Width == 2)
        {
            a0.Store(target);
            if (!TPart.On)
            {
                a1.Store(target + pitch);
            }

            return;
        }

        Interleave(
            Load<T, TPart>(sources[2] + offset, mask),
            Load<T, TPart>(sources[3] + offset, mask),
            out Lane b0,
            out Lane b1
        );
        if (Lanes.Width == 4)
        {
            StorePairs(a0, b0, target, pitch, 0, count);
            StorePairs(a1, b1, target, pitch, 1, count);
            return;
        }

        Interleave(
            Load<T, TPart>(sources[4] + offset, mask),
            Load<T, TPart>(sources[5] + offset, mask),
            out Lane c0,
            out Lane c1
        );
        Interleave(
            Load<T, TPart>(sources[6] + offset, mask),
            Load<T, TPart>(sources[7] + offset, mask),
            out Lane d0,
            out Lane d1
        );
        StorePairs(EvenPairs(a0, b0), EvenPairs(c0, d0), target, pitch, 0, count);
        StorePairs(EvenPairs(a1, b1), EvenPairs(c1, d1), target, pitch, 1, count);
        if (count > 2)
        {
            StorePairs(OddPairs(a0, b0), OddPairs(c0, d0), target, pitch, 2, count);
            StorePairs(OddPairs(a1, b1), OddPairs(c1, d1), target, pitch, 3, count);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Lane Load<T, TPart>(byte* source, Lane mask)
        where T : struct, IElement
        where TPart : struct, IFlag => TPart.On ? T.LoadPart(source, mask) : T.Load(source);

    /// <summary>The even lanes of a and b in turn, and the odd ones.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Interleave(Lane a, Lane b, out Lane even, out Lane odd)
    {
        even =
            Lanes.Width == 8 ? Avx512F.UnpackLow(a.AsVector512(), b.AsVector512()).AsVector()
            : Lanes.Width == 4 ? Avx.UnpackLow(a.AsVector256(), b.AsVector256()).AsVector()
            : Vector128.Create(a[0], b[0]).AsVector();
        odd =
            Lanes.Width == 8 ? Avx512F.UnpackHigh(a.AsVector512(), b.AsVector512()).AsVector()
            : Lanes.Width == 4 ? Avx.UnpackHigh(a.AsVector256(), b.AsVector256()).AsVector()
            : Vector128.Create(a[1], b[1]).AsVector();
    }

    /// <summary>
    /// Finishes one vector of the block and the one half a block after it, if they are within the count.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void StorePairs(Lane a, Lane b, double* target, long pitch, int which, long count)
    {
        if (which < count)
        {
            EvenPairs(a, b).Store(target + (which * pitch));
        }

        if (which + (Lanes.Width / 2) < count)
        {
            OddPairs(a, b).Store(target + ((which + (Lanes.Width / 2)) * pitch));
        }
    }

    /// <summary>The even pairs of lanes of a, then those of b.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Lane EvenPairs(Lane a, Lane b) =>
        Lanes.Width == 8
            ? Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), 0b10_00_10_00).AsVector()
            : Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x20).AsVector();

    [MethodImpl(AggressiveInlining)]
    private static Lane OddPairs(Lane a, Lane b) =>
        Lanes.Width == 8
            ? Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), 0b11_01_11_01).AsVector()
            : Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x31).AsVector();

    private readonly struct Strided(byte* first, long stride) : ISources
    {
        public byte* this[int lane]
        {
            [MethodImpl(AggressiveInlining)]
            get => first + (lane * stride);
        }
    }

    private readonly struct Listed(byte** sources) : ISources
    {
        public byte* this[int lane]
        {
            [MethodImpl(AggressiveInlining)]
            get => sources[lane];
        }
    }
}
