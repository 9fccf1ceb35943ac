using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MinNorm.Benchmarks;
using Perfolizer.Horology;

// In this process, because the project that BenchmarkDotNet would generate cannot find the artifacts folder.
Job job = Job
    .Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithIterationTime(TimeInterval.FromMilliseconds(100))
    .WithWarmupCount(20)
    .WithIterationCount(60);
IConfig config = DefaultConfig
    .Instance.AddJob(job)
    .AddColumn(StatisticColumn.Min)
    .WithArtifactsPath("artifacts/benchmarks");
return BenchmarkRunner.Run<PairBenchmarks>(config, args).Reports.All(report => report.Success) ? 0 : 1;
