package dev.engineruntime.spring.internal.modules;

import dev.engineruntime.CommandRefusedException;
import dev.engineruntime.EngineConfigurationException;
import dev.engineruntime.RestartPolicy;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedOptions;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.adopt.WorkModule;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.settings.ModuleProperties;
import dev.engineruntime.spring.internal.watch.ProcessFault;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes modules of the watched work that the configuration adopts, at startup and as more of it appears. */
final class WorkAdoption {

    private final Watch watch;
    private final HostedEngine engine;
    private final EngineKeys keys;
    private final ConfiguredParts parts;
    private final BooleanSupplier contextIsRunning;
    private final Function<String, @Nullable ModuleProperties> entries;
    private final UnaryOperator<String> ids;
    private final Set<WatchedWork> adopted = ConcurrentHashMap.newKeySet();
    private final Map<String, String> refused = new LinkedHashMap<>();

    /**
     * Makes it for one runtime.
     *
     * @param entries finds what is set under {@code engine.modules} for an id
     * @param ids turns an id as it was written into the module's own
     */
    WorkAdoption(
            Watch watch,
            HostedEngine engine,
            EngineKeys keys,
            ConfiguredParts parts,
            BooleanSupplier contextIsRunning,
            Function<String, @Nullable ModuleProperties> entries,
            UnaryOperator<String> ids) {
        this.watch = watch;
        this.engine = engine;
        this.keys = keys;
        this.parts = parts;
        this.contextIsRunning = contextIsRunning;
        this.entries = entries;
        this.ids = ids;
    }

    /** The work that is to be adopted and is not yet. */
    List<WatchedWork> wanted() {
        return watch.found().stream()
                .filter(entry ->
                        !entry.isAdopted() && !entry.isGone() && isWanted(entry) && !refused.containsKey(entry.id()))
                .toList();
    }

    /** For the runtime's installation. */
    ModuleDeclaration adoptAtStartup(WatchedWork entry) {
        WorkModule module = moduleOf(entry);
        entry.adoptedBy(module);
        adopted.add(entry);
        return declare(entry, module);
    }

    void refuseForTakenId(WatchedWork entry) {
        refused.put(
                entry.id(),
                "The " + entry.kind() + " work '" + entry.id() + "' is not adopted, because a module has its id.");
    }

    /** Checks the settings of an entry whose work may yet appear, so that a bad one still stops the startup. */
    void validate(String id, ModuleProperties own) {
        engine.validate(new ModuleDeclaration(
                id,
                ModuleKind.ADOPTED,
                ModuleSource.unversioned(context -> {}),
                0,
                keys.options(id, own, ids, true),
                List.of(),
                List.of()));
    }

    /** Adopts what has appeared and releases what has gone. Returns why some work could not be adopted. */
    List<String> followChanges() {
        adopted.removeIf(entry -> entry.isGone() && release(entry));
        for (WatchedWork entry : wanted()) {
            WorkModule module = moduleOf(entry);
            try {
                engine.adopt(declare(entry, module));
                entry.adoptedBy(module);
                adopted.add(entry);
            } catch (EngineConfigurationException invalid) {
                refused.put(
                        entry.id(),
                        "The " + entry.kind() + " work '" + entry.id() + "' is not adopted. " + invalid.getMessage());
            } catch (CommandRefusedException notNow) {
                // Any other refusal passes: the runtime is starting or stopped.
                if (notNow.reason() == CommandRefusedException.Reason.DUPLICATE_ID) {
                    refuseForTakenId(entry);
                }
            }
        }
        return List.copyOf(refused.values());
    }

    private boolean release(WatchedWork entry) {
        try {
            engine.release(entry.id());
            entry.adoptedBy(null);
            return true;
        } catch (CommandRefusedException notNow) {
            // It is tried again in the next round.
            return false;
        }
    }

    private boolean isWanted(WatchedWork entry) {
        if (!(entry.work() instanceof BackgroundWork.Adoptable)) {
            return false;
        }
        ModuleProperties own = entries.apply(entry.id());
        if (own != null && own.adopt() != null) {
            return own.adopt();
        }
        WatchSettings settings = watch.settings();
        return settings.adoptsKind(entry.kind())
                || (settings.adoptsKind(WatchSettings.ALL) && !(entry.work() instanceof ProcessFault))
                || (own != null && Boolean.TRUE.equals(parts.defaults().adopt()));
    }

    WorkModule moduleOf(WatchedWork entry) {
        return new WorkModule(entry, engine, watch.timers(), contextIsRunning);
    }

    private ModuleDeclaration declare(WatchedWork entry, WorkModule module) {
        String id = entry.id();
        ModuleProperties own = entries.apply(id);
        List<HealthCheck> checks = new ArrayList<>(List.of(module.check()));
        if (own != null) {
            UnfitSettings.refuse(id, own, ModuleKind.ADOPTED, 0, entry.runs() != null);
            // The checks under engine.defaults are meant for the application's own modules.
            if (own.check().url() != null || own.check().indicator() != null) {
                checks.addAll(parts.checks(id, own, ModuleKind.ADOPTED));
            }
        }
        Consumer<HostedOptions> preset = options -> {
            if (entry.work() instanceof ProcessFault) {
                options.required(true)
                        .restart(RestartPolicy.NEVER)
                        .checkMaxFailures(2)
                        .checkInterval(watch.settings().interval());
            }
        };
        return new ModuleDeclaration(
                id,
                ModuleKind.ADOPTED,
                ModuleSource.unversioned(module),
                0,
                preset.andThen(keys.options(id, own, ids, true)),
                List.of(),
                checks);
    }
}
