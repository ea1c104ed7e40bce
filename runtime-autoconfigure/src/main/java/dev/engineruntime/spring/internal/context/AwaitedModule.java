package dev.engineruntime.spring.internal.context;

import dev.engineruntime.RuntimeState;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.internal.text.Spelling;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The module that {@code engine.lifecycle.exit-after} names, with all its replicas. */
final class AwaitedModule {

    private final CompletableFuture<Boolean> success = new CompletableFuture<>();
    private final Set<String> members;
    // Only the subscription's thread uses it.
    private final Set<String> completed = new HashSet<>();

    private AwaitedModule(Set<String> members) {
        this.members = members;
    }

    static AwaitedModule follow(HostedEngine engine, String written) {
        List<String> ids = engine.view().eachModule().map(ModuleView::id).toList();
        Set<String> members = ids.stream().filter(id -> names(written, id)).collect(Collectors.toSet());
        if (members.isEmpty()) {
            throw new InvalidSetting(
                    "engine.lifecycle.exit-after",
                    "There is no module '" + written + "'." + Spelling.suggestion(written, ids),
                    "Name the module whose completion ends the application.");
        }
        AwaitedModule awaited = new AwaitedModule(members);
        engine.subscribe("exit-after", awaited::happened);
        // A broken engine posts no further event.
        engine.onBreakdown(reason -> {
            if (engine.view().state() == RuntimeState.FAILED) {
                awaited.success.complete(false);
            }
        });
        return awaited;
    }

    /** Waits until it has completed, or the runtime has failed. */
    boolean awaitSuccess() throws InterruptedException {
        try {
            return success.get();
        } catch (ExecutionException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static boolean names(String written, String id) {
        return Stream.of(id, ModuleDeclaration.roleOf(id))
                .map(Spelling::relaxed)
                .anyMatch(Spelling.relaxed(written)::equals);
    }

    private void happened(EventView event) {
        String id = event.moduleId();
        switch (event.type()) {
            case "runtime_failed" -> success.complete(false);
            // One replica that is given up on does not fail the runtime, but its share of the work stays undone.
            case "auto_restart_gave_up", "quarantined" -> {
                if (members.size() > 1 && members.contains(id)) {
                    success.complete(false);
                }
            }
            case "module_completed" -> {
                completed.add(id);
                if (completed.containsAll(members)) {
                    success.complete(true);
                }
            }
            default -> {}
        }
    }
}
