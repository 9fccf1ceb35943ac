namespace MinNorm.Tests;

/// <summary>It holds up the process's thread pool, so no other test runs beside it.</summary>
[CollectionDefinition(nameof(ThreadPoolTests), DisableParallelization = true)]
[Collection(nameof(ThreadPoolTests))]
public sealed class ThreadPoolTests
{
    [Fact]
    public void ASolveDoesNotWaitForHelpersThatABusyPoolHasNotStarted()
    {
        const int Blockers = 500;
        using ManualResetEventSlim solved = new();
        using CountdownEvent unfinished = new(Blockers);
        int started = 0;
        for (int i = 0; i < Blockers; i++)
        {
            ThreadPool.QueueUserWorkItem(_ =>
            {
                Interlocked.Increment(ref started);
                solved.Wait(TimeSpan.FromSeconds(1));
                unfinished.Signal();
            });
        }

        BatchSolution? batch = null;
        PointSet Line(double[] places) => new(places, 1);
        Thread caller = new(() => batch = Solver.Project(Line([3, 4]), Line(new double[999]), new() { Threads = 2 }));
        caller.Start();
        caller.Join();
        int startedByThen = Volatile.Read(ref started);
        solved.Set();
        unfinished.Wait();
        Assert.True(startedByThen < Blockers);
        Assert.All(batch!.Distances, distance => Assert.Equal(3, distance));
    }
}
