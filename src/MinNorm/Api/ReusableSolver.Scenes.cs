namespace MinNorm;

public sealed partial class ReusableSolver
{
    /// <inheritdoc cref="Scene.Collides"/>
    public void Collides(Scene scene, ReadOnlySpan<double> poses, Span<bool> collides, double margin = 0)
    {
        using Turn turn = new(this);
        _call.Begin(_call.Result.Message, WorkspaceFor(scene));
        RequireRoom(collides, scene.Configurations(poses), nameof(collides));
        _call.Collides(scene, poses, margin, collides);
    }

    /// <inheritdoc cref="Scene.Clearance"/>
    public BatchSolutionView Clearance(Scene scene, ReadOnlySpan<double> poses)
    {
        ArgumentNullException.ThrowIfNull(scene);
        using Turn turn = new(this);
        _call.Clearance(scene, poses, BeginPairs(scene, scene.Configurations(poses)));
        return EndBatch(Status.Optimal);
    }

    /// <inheritdoc cref="Scene.Contacts"/>
    public BatchSolutionView Contacts(Scene scene, ReadOnlySpan<double> poses, double margin = 0)
    {
        using Turn turn = new(this);
        int count = _call.Contacts(scene, poses, margin, BeginPairs(scene, _mostContacts));
        if (count > _mostContacts)
        {
            _mostContacts = checked(2 * count);
            _call.Contacts(scene, poses, margin, BeginPairs(scene, _mostContacts));
        }

        _call.Batch.Capacity = count;
        return EndBatch(Status.Optimal);
    }

    /// <inheritdoc cref="Scene.Sweep"/>
    public SolutionView Sweep(Scene scene, ReadOnlySpan<double> path, double margin = 0)
    {
        using Turn turn = new(this);
        _call.Begin(_call.Result.Message, WorkspaceFor(scene));
        _answer.LayOut(Sizes.Of(scene));
        End(_call.Sweep(scene, path, margin, out (int, int)? pair));
        _answer.Pair = pair;
        return _answer;
    }

    private byte[]? WorkspaceFor(Scene scene)
    {
        ArgumentNullException.ThrowIfNull(scene);
        return _workspace.Of((long)scene.Buffer.WorkspaceBytes(_call.Options));
    }

    private Span<long> BeginPairs(Scene scene, int count)
    {
        _call.Begin(_call.Batch.Message, WorkspaceFor(scene));
        Span<long> pairs = _batch.LayOutPairs(count, scene.Dimension);
        _call.Batch = _batch.Record;
        return pairs;
    }
}
