namespace MinNorm.Numerics;

/// <summary>A choice that is made at compile time, so that a loop pays only for what it uses.</summary>
internal interface IFlag
{
    static abstract bool On { get; }
}

internal readonly struct Yes : IFlag
{
    public static bool On => true;
}

internal readonly struct No : IFlag
{
    public static bool On => false;
}
