namespace MinNorm.Core;

/// <summary>
/// The shapes that minnorm_prepare_shape makes, and the sizes of each. All but the half-space are centred on the
/// origin.
/// </summary>
internal enum ShapeKind
{
    /// <summary>The hull of some points, which minnorm_prepare makes.</summary>
    Hull = 0,

    /// <summary>A half extent for each dimension.</summary>
    Box = 1,

    /// <summary>A semi-axis for each dimension.</summary>
    Ellipsoid = 2,

    /// <summary>The radius. It is a rounded point, so no pose changes its size.</summary>
    Sphere = 3,

    /// <summary>
    /// The radius, and half the length of the axis along z. It is a rounded segment in three dimensions.
    /// </summary>
    Capsule = 4,

    /// <summary>The radius, and half the length along z, in three dimensions.</summary>
    Cylinder = 5,

    /// <summary>The radius of the base, and half the length along z, in three dimensions. The apex is at +z.</summary>
    Cone = 6,

    /// <summary>The normal, and then the offset, of the set with normal . x &lt;= offset.</summary>
    HalfSpace = 7,
}

/// <summary>
/// What a prepared shape is made of, apart from its radius. A primitive is any that is more than its rows.
/// </summary>
internal enum Outline : byte
{
    /// <summary>The hull of its rows.</summary>
    Hull,

    /// <summary>The hull of copies of one ellipsoid, each centred on a row and scaled.</summary>
    Curved,

    /// <summary>A box around its one row, with too many corners to list.</summary>
    Box,

    /// <summary>Its row is the point of its plane that is nearest to the origin.</summary>
    HalfSpace,
}
