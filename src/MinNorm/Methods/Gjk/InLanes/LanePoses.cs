using MinNorm.Shapes;

namespace MinNorm.Methods.Gjk.InLanes;

/// <summary>A <see cref="Pose"/> in each lane.</summary>
internal struct LanePoses
{
    public Vec3Lanes Shift;
    private Vec3Lanes _x;
    private Vec3Lanes _y;
    private Vec3Lanes _z;
    private Lane _stretch;
    private Lane _shiftLength;

    public void Read(int lane, in Points view)
    {
        Unsafe.SkipInit(out Pose pose);
        pose.Read(view, 1);
        Vec3Lanes.Put(ref Shift, lane, Vec3.Of(pose.Shift));
        Vec3Lanes.Put(ref _x, lane, Vec3.Of(pose.X));
        Vec3Lanes.Put(ref _y, lane, Vec3.Of(pose.Y));
        Vec3Lanes.Put(ref _z, lane, Vec3.Of(pose.Z));
        Lanes.Place(ref _stretch, lane) = pose.Lengths[0];
        Lanes.Place(ref _shiftLength, lane) = pose.Lengths[1];
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3Lanes Move(Vec3Lanes point) =>
        new(_x.Dot(point) + Shift.X, _y.Dot(point) + Shift.Y, _z.Dot(point) + Shift.Z);

    [MethodImpl(AggressiveInlining)]
    public readonly Vec3Lanes Turn(Vec3Lanes direction) =>
        (_x * direction.X).Plus(_y, direction.Y).Plus(_z, direction.Z);

    public readonly Lane Scale(Lane radius) => (radius * _stretch) + _shiftLength;
}
