package dev.engineruntime.internal.config;

import dev.engineruntime.EngineClock;
import dev.engineruntime.EngineFailure;
import dev.engineruntime.FailurePolicyOptions;
import dev.engineruntime.GroupOptions;
import dev.engineruntime.internal.host.EngineSetup;
import dev.engineruntime.internal.host.HookObserver;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedOptions;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.host.LiveWhenFailed;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The settings of the whole runtime while they are being set. */
public final class EngineDraft implements EngineSetup {

    private final FailurePolicyDraft failurePolicy = new FailurePolicyDraft();
    private final ModuleDraft defaults = ModuleDraft.forDefaults();
    private final GroupDraft root = new GroupDraft("engine.supervision");
    private final Map<String, GroupDraft> groups = new LinkedHashMap<>();
    private boolean concurrent;
    private boolean dynamicEnabled;
    private int maxDynamicModules = 1000;
    private int checkConcurrency = 50;
    private int storyCapacity = 1024;
    private LiveWhenFailed liveWhenFailed = LiveWhenFailed.WHILE_RESTARTABLE;
    private Duration stallTimeout = Duration.ofSeconds(30);
    private Duration drainDelay = Duration.ZERO;
    private Duration requestTimeout = Duration.ZERO;
    private DrainTimeouts drainTimeouts = new DrainTimeouts(Duration.ZERO, null, null);
    private boolean refuseRequests = true;
    private @Nullable EngineClock clock;

    private HookObserver hookObserver = HookObserver.NONE;
    private BiConsumer<HostedEngine, EngineFailure> onShutdown = (engine, failure) -> {};
    private @Nullable Long randomSeed;

    @Override
    public FailurePolicyOptions failurePolicy() {
        return failurePolicy;
    }

    @Override
    public HostedOptions defaults() {
        return defaults;
    }

    @Override
    public GroupOptions rootGroup() {
        return root;
    }

    @Override
    public GroupOptions group(String name) {
        return groups.computeIfAbsent(name, unused -> new GroupDraft("engine.groups." + name));
    }

    @Override
    public void concurrent(boolean value) {
        concurrent = value;
    }

    @Override
    public void dynamicEnabled(boolean value) {
        dynamicEnabled = value;
    }

    @Override
    public void maxDynamicModules(int value) {
        maxDynamicModules = value;
    }

    @Override
    public void checkConcurrency(int value) {
        checkConcurrency = value;
    }

    @Override
    public void storyCapacity(int value) {
        storyCapacity = value;
    }

    @Override
    public void liveWhenFailed(LiveWhenFailed value) {
        liveWhenFailed = value;
    }

    @Override
    public void stallTimeout(Duration value) {
        stallTimeout = value;
    }

    @Override
    public void drainDelay(Duration value) {
        drainDelay = value;
    }

    @Override
    public void requestTimeout(Duration value) {
        requestTimeout = value;
    }

    @Override
    public void participantTimeouts(Duration requests, @Nullable Duration streams, @Nullable Duration tasks) {
        drainTimeouts = new DrainTimeouts(requests, streams, tasks);
    }

    @Override
    public void refuseRequests(boolean value) {
        refuseRequests = value;
    }

    @Override
    public void clock(EngineClock value) {
        clock = value;
    }

    @Override
    public void hookObserver(HookObserver value) {
        hookObserver = value;
    }

    @Override
    public void onShutdown(BiConsumer<HostedEngine, EngineFailure> value) {
        onShutdown = value;
    }

    public void randomSeed(long value) {
        randomSeed = value;
    }

    public HostServices hostServices() {
        return new HostServices(clock, hookObserver, onShutdown);
    }

    public EngineSettings settings() {
        Map<String, GroupDraft.Settings> groupSettings = new LinkedHashMap<>();
        groups.forEach((name, group) -> groupSettings.put(name, group.settings()));
        Limits.atLeast("engine.dynamic.max-modules", maxDynamicModules, 1);
        return new EngineSettings(
                failurePolicy.policy(),
                defaults,
                root.settings(),
                groupSettings,
                concurrent,
                dynamicEnabled ? maxDynamicModules : 0,
                Limits.atLeast("engine.checks.concurrency", checkConcurrency, 1),
                Limits.between("engine.story.capacity", storyCapacity, 1, 1_000_000),
                liveWhenFailed,
                Limits.positive("engine.probes.stall-timeout", stallTimeout),
                drainDelay,
                requestTimeout,
                drainTimeouts,
                refuseRequests,
                randomSeed);
    }
}
