using System.Numerics;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using MinNorm.Core;

namespace MinNorm.Benchmarks;

/// <summary>
/// The distance of posed pairs in three dimensions, with every output: from the native library that MINNORM_LIBRARY
/// names, and from the managed solver. All read the same Vector3 arrays or prepared hulls.
/// </summary>
[MemoryDiagnoser]
public unsafe class PairBenchmarks
{
    private const int Pairs = 4096;
    private const int Shapes = 8;

    private readonly ReusableSolver _solver = new();
    private readonly AffinePose[] _poses = GC.AllocateArray<AffinePose>(2 * Pairs, pinned: true);
    private readonly Points[] _views = new Points[2 * Pairs];
    private readonly int[] _shapes = new int[2 * Pairs];
    private readonly byte[][] _buffers = new byte[Shapes][];
    private Vector3[][] _vertices = [];
    private PreparedHull[] _hulls = [];
    private delegate* unmanaged[SuppressGCTransition]<
        Points*,
        Points*,
        Options*,
        void*,
        nuint,
        Result*,
        Status> _closestPair;

    [Params(8, 128)]
    public int Vertices { get; set; }

    [Params(false, true)]
    public bool Prepared { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Random random = new(0);
        Vector3 Draw() =>
            new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()) - new Vector3(0.5f);
        nint library = NativeLibrary.Load(Environment.GetEnvironmentVariable("MINNORM_LIBRARY")!);
        _closestPair = (delegate* unmanaged[SuppressGCTransition]<
            Points*,
            Points*,
            Options*,
            void*,
            nuint,
            Result*,
            Status>)
            NativeLibrary.GetExport(library, "minnorm_closest_pair");
        _vertices = [.. Enumerable.Range(0, Shapes).Select(_ => GC.AllocateArray<Vector3>(Vertices, pinned: true))];
        foreach (Vector3[] shape in _vertices)
        {
            Vector3 size = Draw() + Vector3.One;
            for (int i = 0; i < Vertices; i++)
            {
                Vector3 corner = new Vector3(i & 1, (i >> 1) & 1, i >> 2) - new Vector3(0.5f);
                shape[i] = size * Vector3.Normalize(Vertices == 8 ? corner : Draw());
            }
        }

        _hulls = [.. _vertices.Select(shape => new PreparedHull(new PointSet(shape)))];
        Points[] views = [.. Enumerable.Range(0, Shapes).Select(shape => NativeView(library, shape))];
        for (int i = 0; i < 2 * Pairs; i++)
        {
            _shapes[i] = random.Next(Shapes);
            _poses[i] = new AffinePose(
                Quaternion.Normalize(new Quaternion(Draw(), Draw().X)),
                i % 2 * 3 * Vector3.Normalize(Draw())
            );
            _views[i] = views[_shapes[i]] with
            {
                Rotation = Ptr<double>.At(_poses[i].Rotation[0]),
                Translation = Ptr<double>.At(_poses[i].Translation[0]),
            };
        }

        if (Math.Abs(Native() - Reusable()) + Math.Abs(Native() - Static()) > 1e-9)
        {
            throw new InvalidOperationException("The solvers disagree.");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Pairs)]
    public double Native()
    {
        double* words = stackalloc double[28];
        Ptr<double> numbers = new(words);
        Ptr<long> rows = new((long*)words + 20);
        Result result = new()
        {
            Size = (nuint)sizeof(Result),
            VectorCapacity = 3,
            Point = numbers,
            Direction = numbers.From(3),
            PointP = numbers.From(6),
            PointQ = numbers.From(9),
            SupportP = new Support
            {
                Capacity = 4,
                Indices = rows,
                Weights = numbers.From(12),
            },
            SupportQ = new Support
            {
                Capacity = 4,
                Indices = rows.From(4),
                Weights = numbers.From(16),
            },
        };
        double sum = 0;
        fixed (Points* views = _views)
        {
            for (int i = 0; i < 2 * Pairs; i += 2)
            {
                _closestPair(views + i, views + i + 1, null, null, 0, &result);
                sum += result.Distance;
            }
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Pairs)]
    public double Reusable()
    {
        double sum = 0;
        for (int i = 0; i < 2 * Pairs; i += 2)
        {
            sum += _solver.ClosestPair(Set(i), Set(i + 1)).Distance;
        }

        return sum;
    }

    [Benchmark(OperationsPerInvoke = Pairs)]
    public double Static()
    {
        double sum = 0;
        for (int i = 0; i < 2 * Pairs; i += 2)
        {
            sum += Solver.ClosestPair(Set(i), Set(i + 1)).Distance;
        }

        return sum;
    }

    private PointSet Set(int i) =>
        Prepared ? _hulls[_shapes[i]].Posed(in _poses[i]) : new PointSet(_vertices[_shapes[i]]).Posed(in _poses[i]);

    private Points NativeView(nint library, int shape)
    {
        Points view = new PointSet(_vertices[shape]).At((byte*)Ptr<Vector3>.At(_vertices[shape][0]).Address);
        if (Prepared)
        {
            var size = (delegate* unmanaged<long, long, Element, nuint>)
                NativeLibrary.GetExport(library, "minnorm_prepared_size");
            var prepare = (delegate* unmanaged<Points*, double, Options*, void*, nuint, Points*, Result*, Status>)
                NativeLibrary.GetExport(library, "minnorm_prepare");
            Result result = new() { Size = (nuint)sizeof(Result) };
            _buffers[shape] = GC.AllocateArray<byte>((int)size(Vertices, 3, view.Element), pinned: true);
            prepare(
                &view,
                0,
                null,
                Ptr<byte>.At(_buffers[shape][0]).Address,
                (nuint)_buffers[shape].Length,
                &view,
                &result
            );
        }

        return view;
    }
}
