namespace MinNorm.Core;

/// <summary>
/// A method stops inlining at about a thousand local variables, and then calls even constructors. The native build
/// raises that limit. A .NET process cannot, so there the largest parts of GJK stay methods of their own.
/// </summary>
internal static class Inlining
{
#if NATIVE_LIBRARY
    public const MethodImplOptions WhereItFits = AggressiveInlining;
#else
    public const MethodImplOptions WhereItFits = NoInlining;
#endif
}
