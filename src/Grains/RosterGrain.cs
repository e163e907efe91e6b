using PbnStac.Grains.Interfaces;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Storage;

namespace PbnStac.Grains;

/// <summary>A run is listed as under way before it is started, so whatever dies in between, none is left that nobody wakes.</summary>
[PlacedByRole]
[GrainType("roster")]
internal sealed class RosterGrain(IRecordStore store) : Grain, IRosterGrain
{
    // Longer lists a busy run as it is now, but one run whose silo has died holds up the whole list for that long.
    private static readonly TimeSpan LongestLook = TimeSpan.FromSeconds(3);

    private readonly Stored<RunEntry[]> stored = new(store, "roster/0");

    private RunEntry[] Entries => stored.Value ?? [];

    public override Task OnActivateAsync(CancellationToken cancellationToken) => stored.LoadAsync();

    public async Task<string> SubmitAsync(string name, bool mayRename, RunRequest request, SavedCheckpoint? earlier)
    {
        ClusterLimits.Check(request);
        await ListAsync();
        if (Entries.Length >= ClusterLimits.RunsKept)
            throw new InputException($"The cluster keeps up to {ClusterLimits.RunsKept} runs. Make room with 'pbnstac delete'.");
        if (!mayRename && Find(name) is not null)
            throw new InputException($"The cluster already has a run named {name}. Choose another --name, or delete that run.");
        string free = RunName.Checked(FreeName(name));
        await AdmitAsync(new RunEntry(free, request.ModelName, new RunStatus(RunPhase.Starting)));
        await RunOf(free).StartFromAsync(request, earlier);
        return free;
    }

    public async Task ResumeAsync(string name, double? seconds, DeviceChoice? device)
    {
        await ListAsync();
        RunEntry entry = Find(name) ?? throw RunName.Unknown(name);
        if (entry.Status.Phase is not (RunPhase.Stopped or RunPhase.Failed)) return;
        await AdmitAsync(entry with { Status = entry.Status with { Phase = RunPhase.Starting, Error = null, IsBadInput = false } });
        await RunOf(name).ResumeAsync(seconds, device);
    }

    public async Task DeleteAsync(string name)
    {
        await RunOf(Find(name)?.Name ?? throw RunName.Unknown(name)).DeleteAsync();
        await stored.ChangeAsync(_ => [.. Entries.Where(entry => entry.Name != name)]);
    }

    public async Task<RunEntry[]> ListAsync()
    {
        RunEntry[] seen = await Task.WhenAll(Entries.Select(LookAsync));
        RunEntry[] present = [.. seen.Where(entry => entry.Status.Phase != RunPhase.Absent)];
        bool hasAnyEnded = seen.Zip(Entries).Any(pair => pair.First.Status.IsOver() != pair.Second.Status.IsOver());
        if (hasAnyEnded) await stored.ChangeAsync(_ => present);
        return present;
    }

    private RunEntry? Find(string name) => Array.Find(Entries, entry => entry.Name == name);

    private string FreeName(string wanted)
    {
        string name = wanted;
        for (int number = 2; Find(name) is not null; number++) name = $"{wanted}-{number}";
        return name;
    }

    private IRunGrain RunOf(string name) => GrainFactory.GetGrain<IRunGrain>(name);

    private async Task AdmitAsync(RunEntry admitted)
    {
        int underWay = Entries.Count(entry => !entry.Status.IsOver());
        if (underWay >= ClusterLimits.RunsUnderWay)
            throw new InputException($"The cluster takes up to {ClusterLimits.RunsUnderWay} runs at once. Wait for one to end, or stop one.");
        await store.CheckRoomAsync(underWay + 1);
        await stored.ChangeAsync(_ => [.. Entries.Where(entry => entry.Name != admitted.Name), admitted]);
    }

    private async Task<RunEntry> LookAsync(RunEntry entry)
    {
        try
        {
            return entry.Status.IsOver() ? entry : entry with { Status = await RunOf(entry.Name).GetStatusAsync().WaitAsync(LongestLook) };
        }
        catch (Exception silence) when (silence is OrleansException or TimeoutException or InputException)
        {
            // One run that cannot be woken must not hide the others.
            return entry;
        }
    }
}
