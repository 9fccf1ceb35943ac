using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MinNorm.Numerics;

/// <summary>Reads unaligned numbers of one type as doubles.</summary>
internal unsafe interface IElement
{
    static abstract int Size { get; }

    static abstract double Read(byte* address);

    static abstract Lane Load(byte* address);

    /// <summary>The mask with which <see cref="LoadPart"/> reads the first few numbers, fewer than a vector.</summary>
    static abstract Lane Mask(long count);

    /// <summary>Touches only the numbers in the mask; the other lanes are zero.</summary>
    static abstract Lane LoadPart(byte* address, Lane mask);
}

internal readonly unsafe struct Float64 : IElement
{
    public static int Size => sizeof(double);

    public static double Read(byte* address) => Unsafe.ReadUnaligned<double>(address);

    public static Lane Load(byte* address) => Vector.Load((double*)address);

    [MethodImpl(AggressiveInlining)]
    public static Lane Mask(long count) =>
        Vector.LessThan(Vector<long>.Indices, new Vector<long>(count)).As<long, double>();

    [MethodImpl(AggressiveInlining)]
    public static Lane LoadPart(byte* address, Lane mask) =>
        Lanes.Width == 8 ? Avx512F.MaskLoad((double*)address, mask.AsVector512(), Vector512<double>.Zero).AsVector()
        : Lanes.Width == 4 ? Avx.MaskLoad((double*)address, mask.AsVector256()).AsVector()
        : Vector128.CreateScalar(Read(address)).AsVector();
}

internal readonly unsafe struct Float32 : IElement
{
    public static int Size => sizeof(float);

    public static double Read(byte* address) => Unsafe.ReadUnaligned<float>(address);

    [MethodImpl(AggressiveInlining)]
    public static Lane Load(byte* address) =>
        Lanes.Width == 8 ? Avx512F.ConvertToVector512Double(Vector256.Load((float*)address)).AsVector()
        : Lanes.Width == 4 ? Avx.ConvertToVector256Double(Vector128.Load((float*)address)).AsVector()
        : Vector128.WidenLower(Vector128.CreateScalar(Unsafe.ReadUnaligned<double>(address)).AsSingle()).AsVector();

    [MethodImpl(AggressiveInlining)]
    public static Lane Mask(long count) =>
        Vector.LessThan(Vector<int>.Indices, new Vector<int>((int)count)).As<int, double>();

    [MethodImpl(AggressiveInlining)]
    public static Lane LoadPart(byte* address, Lane mask) =>
        Lanes.Width == 8
            ? Avx512F.ConvertToVector512Double(Avx.MaskLoad((float*)address, mask.AsVector256().AsSingle())).AsVector()
        : Lanes.Width == 4
            ? Avx.ConvertToVector256Double(Avx.MaskLoad((float*)address, mask.AsVector128().AsSingle())).AsVector()
        : Vector128.CreateScalar(Read(address)).AsVector();
}
