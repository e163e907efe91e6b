using Orleans.Storage;
using PbnStac.Grains.Records;
using PbnStac.Models;
using PbnStac.Silo.Redis;
using PbnStac.Storage;
using PbnStac.Storage.Formats;

namespace PbnStac.Product.Tests.Cluster;

/// <summary>A run's record and parts in a real Redis, without silos.</summary>
public sealed class RedisStoreTests : IAsyncDisposable
{
    private const string Name = "a";
    private const int Megabyte = 1 << 20;

    private readonly TestCluster cluster = new();
    private ClusterRedis? redis;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    private RedisStore Store => new(redis!);

    public async ValueTask DisposeAsync()
    {
        if (redis is not null) await redis.DisposeAsync();
        cluster.Dispose();
    }

    [Fact]
    public async Task A_large_checkpoint_is_stored_in_pieces_and_a_stop_does_not_write_it_again()
    {
        RunRecord record = await StartRunAsync();
        Checkpoint large = CheckpointOf(megabytes: 6);
        await SaveAsync(record, large);

        string part = RedisStore.PartKey(record.State!.Checkpoint!.Part.Id)!;
        byte[][] pieces = [.. (await redis!.Database.HashValuesAsync(part)).Select(piece => (byte[])piece!)];
        Assert.True(pieces.Length > 6 && pieces.All(piece => piece.Length <= Megabyte));

        long before = await BytesReceivedAsync();
        await record.ChangeAsync(run => run with { IsStopAsked = true });
        Assert.InRange(await BytesReceivedAsync() - before, 1, 10_000);

        StoredRun read = (await new RunRecord(Store, Name).ReadAsync(Stop))!;
        Assert.True(read.IsStopAsked);
        Assert.Equal(large.Trainer.Weights, read.Checkpoint!.Trainer.Weights);
    }

    [Fact]
    public async Task Only_the_parts_that_the_record_names_are_kept()
    {
        RunRecord record = await StartRunAsync();
        await SaveAsync(record, CheckpointOf(megabytes: 0));
        await SaveAsync(record, CheckpointOf(megabytes: 0));
        SavedCheckpoint orphan = await record.PutAsync(CheckpointOf(megabytes: 0), Stop);

        Assert.Equal(3, (await PartsAsync()).Length);
        Assert.NotNull(await TimeToLiveAsync(orphan.Part));
        foreach (StoredPart part in record.State!.Parts()) Assert.Null(await TimeToLiveAsync(part));

        // A part that has expired is never named.
        await Store.DiscardAsync(orphan.Part.Id);
        await Assert.ThrowsAsync<OrleansException>(() => record.ChangeAsync(run => run.With(orphan, run.Status)));
        Assert.NotNull((await record.ReadAsync(Stop))!.Checkpoint);

        await record.ReplaceAsync(null);
        Assert.Equal(0, (int)await cluster.AdministerAsync("DBSIZE"));
    }

    [Fact]
    public async Task A_checkpoint_that_is_being_read_outlasts_its_replacement_and_then_expires()
    {
        RunRecord record = await StartRunAsync();
        await SaveAsync(record, CheckpointOf(megabytes: 0));
        StoredPart read = record.State!.Checkpoint!.Part;
        await redis!.Database.ScriptEvaluateAsync(StoreScripts.RenewLease, [RedisStore.PartKey(read.Id), RedisStore.LeaseKey(read.Id)]);
        Assert.Null(await TimeToLiveAsync(read));

        await SaveAsync(record, CheckpointOf(megabytes: 0));
        Assert.NotNull(await Store.GetAsync<Checkpoint>(read, Stop));
        Assert.NotNull(await TimeToLiveAsync(read));
    }

    [Fact]
    public async Task A_learner_that_has_been_replaced_can_neither_write_nor_free_a_checkpoint()
    {
        RunRecord old = await StartRunAsync();
        Checkpoint kept = CheckpointOf(megabytes: 0) with { Round = 7 };
        await SaveAsync(old, kept);
        var successor = new RunRecord(Store, Name);
        await successor.LoadAsync();
        await successor.ChangeAsync(run => run with { SessionsWithoutProgress = 1 });

        await Assert.ThrowsAsync<InconsistentStateException>(() => SaveAsync(old, kept with { Round = 8 }));
        await Assert.ThrowsAsync<InconsistentStateException>(() => old.ReplaceAsync(null));
        Assert.Equal(7, (await successor.ReadAsync(Stop))!.Checkpoint!.Round);
    }

    [Fact]
    public async Task A_checkpoint_that_does_not_fit_leaves_the_last_one_and_no_pieces()
    {
        RunRecord record = await StartRunAsync("--maxmemory", "10mb");
        await SaveAsync(record, CheckpointOf(megabytes: 3) with { Round = 7 });
        await Store.CheckRoomAsync(runs: 1);
        Assert.Contains("8 runs under way need 8 MB", await RefusalAsync(() => Store.CheckRoomAsync(runs: 8)), StringComparison.Ordinal);

        Assert.Contains("Redis is full", await RefusalAsync(() => SaveAsync(record, CheckpointOf(megabytes: 12))), StringComparison.Ordinal);
        Assert.Equal(2, (await PartsAsync()).Length);
        Assert.Equal(7, (await record.ReadAsync(Stop))!.Checkpoint!.Round);
    }

    [Fact]
    public async Task A_record_of_the_release_is_split_whole_at_its_first_change_even_in_a_full_Redis()
    {
        await cluster.StartRedisAsync();
        redis = await cluster.ConnectToRedisAsync();
        await cluster.StoreAsReleasedAsync($"run/{Name}", await File.ReadAllTextAsync(SharedCluster.Fixture, Stop));
        await cluster.AdministerAsync("CONFIG", "SET", "maxmemory", "1");
        var record = new RunRecord(Store, Name);
        await record.LoadAsync();
        Assert.Equal(SharedCluster.Released.Status, record.State!.Status);
        Assert.Empty(await PartsAsync());

        await record.ChangeAsync(run => run with { IsStopAsked = true });

        Assert.Equal(2, (await PartsAsync()).Length);
        Assert.Equal(
            JsonFormat.Current.Write(SharedCluster.Released with { IsStopAsked = true }), JsonFormat.Current.Write(await record.ReadAsync(Stop)));
    }

    [Fact]
    public async Task A_part_that_Redis_has_lost_is_reported()
    {
        RunRecord record = await StartRunAsync();
        await redis!.Database.KeyDeleteAsync(RedisStore.PartKey(record.State!.Request!.Id));
        Assert.Contains("run/a is damaged", await RefusalAsync(() => record.ReadAsync(Stop)), StringComparison.Ordinal);
    }

    private static Checkpoint CheckpointOf(int megabytes)
    {
        Checkpoint small = SharedCluster.Released.Checkpoint!;
        float[] weights = [.. Enumerable.Range(0, 1 + megabytes * Megabyte / sizeof(float)).Select(i => i / 7f)];
        return small with { Trainer = small.Trainer with { Weights = weights } };
    }

    private static async Task SaveAsync(RunRecord record, Checkpoint checkpoint)
    {
        SavedCheckpoint saved = await record.PutAsync(checkpoint, Stop);
        await record.ChangeAsync(run => run.With(saved, run.Status));
    }

    private static async Task<string> RefusalAsync(Func<Task> action) => (await Assert.ThrowsAsync<InputException>(action)).Message;

    private async Task<RunRecord> StartRunAsync(params string[] redisOptions)
    {
        await cluster.StartRedisAsync(redisOptions);
        redis = await cluster.ConnectToRedisAsync();
        var record = new RunRecord(Store, Name);
        StoredPart request = await Store.PutAsync(SharedCluster.Released.Request, cancel: Stop);
        await record.ReplaceAsync(new RunState(request, new RunStatus(RunPhase.Training), Checkpoint: null, Deadline: null));
        return record;
    }

    private async Task<string[]> PartsAsync() => (string[])(await cluster.AdministerAsync("KEYS", "pbnstac/parts/*"))!;

    private Task<TimeSpan?> TimeToLiveAsync(StoredPart part) => redis!.Database.KeyTimeToLiveAsync(RedisStore.PartKey(part.Id));

    private async Task<long> BytesReceivedAsync() =>
        long.Parse((await redis!.InfoAsync("stats"))["total_net_input_bytes"], System.Globalization.CultureInfo.InvariantCulture);
}
