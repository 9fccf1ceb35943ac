using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MinNorm.Benchmarks;

// In this process, because the project that BenchmarkDotNet would generate cannot find the artifacts folder.
Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(4).WithIterationCount(8);
IConfig config = DefaultConfig.Instance.AddJob(job).WithArtifactsPath("artifacts/benchmarks");
return BenchmarkRunner.Run<PairBenchmarks>(config, args).Reports.All(report => report.Success) ? 0 : 1;
