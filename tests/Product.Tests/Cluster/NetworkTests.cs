using System.Diagnostics;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>The shortest of the scenarios in benchmarks/faults, whose script also checks who wrote the run and that nothing was lost.</summary>
public sealed class NetworkTests
{
    [Fact]
    public async Task A_learner_that_is_cut_off_is_replaced_writes_no_more_and_joins_again()
    {
        Assert.SkipUnless(Repository.IsCi, "Starts five processes in network namespaces, so it runs only in CI.");
        Repository.Require(Environment.IsPrivilegedProcess && File.Exists("/dev/net/tun"), "root and TUN devices, for network namespaces");
        Repository.Program("ip");
        Repository.Program("redis-server");

        Ran ran = await Tool.RunAsync(new ProcessStartInfo(Repository.Program("python3"),
        [
            "-B", Path.Combine(Repository.Root, "benchmarks", "faults", "run.py"), Tool.Path, Repository.Example("fate-switch.bnet"),
            "--only", "two-learners", "--cut", "0", .. TestCluster.Small, .. TestCluster.Settings("max_updates=1500", "checkpoint_seconds=0.1"),
        ]));

        Assert.True(ran.Code == 0, ran.Out + ran.Error);
        Assert.Matches(@"refined [\d.]+ with 0\.00% failures", ran.Out);
        Assert.Matches(@"[2-9] writer\(s\).*a member again", ran.Out);
    }
}
