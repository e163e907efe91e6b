using System.CommandLine;
using PbnStac.Models;
using PbnStac.Reports.Prose;
using PbnStac.Silo;
using PbnStac.Silo.Access;
using PbnStac.Storage;

namespace PbnStac.Cli.Options;

/// <summary>Naming a cluster and its runs.</summary>
internal static class ClusterOptions
{
    public static Option<string> Cluster { get; } =
        new("--cluster") { Description = "The Redis of the cluster to use. Its secret is read from PBNSTAC_TOKEN.", HelpName = "HOST:PORT" };

    public static Option<bool> Detach { get; } = new("--detach") { Description = "Leaves the run to the cluster and returns at once." };

    public static Option<string> Name { get; } =
        new("--name") { Description = "The run's name on the cluster; by default that of its folder or model.", HelpName = "NAME" };

    public static Argument<string> Run { get; } = new("RUN") { Description = "A run folder, or with --cluster the name of a run there." };

    /// <summary>Whether the command is for a cluster.</summary>
    /// <exception cref="InputException">It is not, yet has an option that needs one.</exception>
    public static bool AreUsed(Invocation call)
    {
        if (call.Get(Name) is { } name) RunName.Checked(name);
        return call.Has(Cluster) || (new Option[] { Detach, Name }.FirstOrDefault(call.Has) is { } stray
            ? throw new InputException($"{stray.Name} needs --cluster.")
            : false);
    }

    /// <summary>Does some work with a connection to the cluster, and turns its failures into messages.</summary>
    public static async Task<T> UseAsync<T>(Invocation call, Func<ClusterClient, Task<T>> work)
    {
        try
        {
            await using ClusterClient cluster =
                await ClusterClient.ConnectAsync(call.Get(Cluster)!, new Credentials(isSilo: false, call.Variable));
            return await work(cluster);
        }
        catch (ClusterException failure)
        {
            throw new CommandException(ExitCode.Failed, failure.Message);
        }
        catch (Exception failure) when (ClusterClient.IsOutage(failure))
        {
            throw new CommandException(ExitCode.Failed, "The cluster did not answer; if a silo has just died, try again shortly. "
                + $"The cause: {failure.GetBaseException().Message.Split('\n')[0]}");
        }
    }

    /// <summary>The arguments that name a run in a later command.</summary>
    public static string Naming(Invocation call, string run) => Words.Quoted(run) + (call.Get(Cluster) is { } address ? $" --cluster {address}" : "");
}
