namespace MinNorm;

/// <summary>The algorithm that solves a problem.</summary>
public enum Method
{
    /// <summary>The fastest solver for the problem's shape.</summary>
    Auto = 0,

    /// <summary>Algorithms N1 and N2 of Sekitani and Yamamoto; exponential in the size of the support.</summary>
    Recursive = 1,
}
