package dev.engineruntime.internal.config;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settings of the whole runtime while they are being set. */
public final class EngineDraft {

    public final FailurePolicyDraft failurePolicy = new FailurePolicyDraft();
    public final ModuleDraft defaults = ModuleDraft.forDefaults();
    public final GroupDraft root = new GroupDraft("engine.supervision");
    private final Map<String, GroupDraft> groups = new LinkedHashMap<>();

    public boolean concurrent;
    public boolean dynamicEnabled;
    public int maxDynamicModules = 1000;
    public int checkConcurrency = 50;
    public int storyCapacity = 1024;
    public LiveWhenFailed liveWhenFailed = LiveWhenFailed.WHILE_RESTARTABLE;
    public Duration drainDelay = Duration.ZERO;
    public Duration requestTimeout = Duration.ZERO;
    public boolean refuseRequests = true;
    public @Nullable Long randomSeed;

    public GroupDraft group(String name) {
        return groups.computeIfAbsent(name, unused -> new GroupDraft("engine.groups." + name));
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
                drainDelay,
                requestTimeout,
                refuseRequests,
                randomSeed);
    }
}
