package dev.engineruntime.spring.internal.kubernetes;

import dev.engineruntime.EngineFailure;
import dev.engineruntime.internal.host.EventView;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleView;
import dev.engineruntime.spring.internal.kubernetes.Notice.Reason;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Picks from the timeline what an operator should see on the pod. One thread calls it. */
final class Notices implements Consumer<EventView> {

    private static final int MOST_TROUBLES = 1000;

    private final HostedEngine engine;
    private final boolean showMessages;
    private final Consumer<Notice> outbox;
    /** The latest warning about each subject, so that only those are said to have recovered. */
    private final Map<String, Reason> troubles = new LinkedHashMap<>();

    Notices(HostedEngine engine, boolean showMessages, Consumer<Notice> outbox) {
        this.engine = engine;
        this.showMessages = showMessages;
        this.outbox = outbox;
    }

    @Override
    public void accept(EventView event) {
        switch (event.type()) {
            case "work_changed" -> workChanged(event);
            case "last_resort" -> warn(Reason.LAST_RESORT, workOf(event), exceptionOf(event), event.summary(), event);
            case "drain_timed_out" -> {
                String what = String.valueOf(event.fields().get("participant"));
                outbox.accept(new Notice(Reason.DRAIN_TIMED_OUT, what, null, event.summary()));
            }
            default -> {
                String id = event.moduleId();
                if (id != null) {
                    moduleChanged(id, event);
                }
            }
        }
    }

    private void moduleChanged(String id, EventView event) {
        // Replicas share their streak, so they are one subject.
        String subject = "Module '" + ModuleDeclaration.roleOf(id) + "'";
        ModuleView module = engine.view().find(id);
        EngineFailure failure = module == null ? null : module.lastFailure();
        String thrown = failure == null ? null : failure.exceptionType();
        switch (event.type()) {
            case "module_failed" -> {
                if (module != null && module.consecutiveFailures() > 1) {
                    warn(Reason.MODULE_CRASH_LOOP, subject, thrown, event.summary() + ", and keeps failing", event);
                }
            }
            case "auto_restart_gave_up", "quarantined" ->
                warn(Reason.MODULE_GIVEN_UP, subject, thrown, event.summary(), event);
            case "module_stuck" -> warn(Reason.MODULE_STUCK, subject, null, event.summary(), event);
            case "streak_reset" -> recovered(subject, event.summary());
            case "module_started" -> {
                // A module in a crash loop starts again and again.
                if (troubles.get(subject) != Reason.MODULE_CRASH_LOOP) {
                    recovered(subject, subject + " is running again");
                }
            }
            default -> {}
        }
    }

    private void workChanged(EventView event) {
        String subject = workOf(event);
        switch (String.valueOf(event.fields().get("state"))) {
            case "DEAD" -> warn(Reason.WORK_DEAD, subject, exceptionOf(event), event.summary(), event);
            case "FAILING" -> warn(Reason.WORK_FAILING, subject, exceptionOf(event), event.summary(), event);
            case "SLOW" -> warn(Reason.WORK_SLOW, subject, null, event.summary(), event);
            case "OK" -> recovered(subject, event.summary());
            default -> {}
        }
    }

    private void warn(Reason reason, String subject, @Nullable String thrown, String words, EventView event) {
        troubles.put(subject, reason);
        if (troubles.size() > MOST_TROUBLES) {
            troubles.remove(troubles.keySet().iterator().next());
        }
        String type = thrown == null || words.contains(thrown) ? "" : " (" + thrown + ")";
        String message = showMessages && event.detail() != null ? ": " + event.detail() : "";
        outbox.accept(new Notice(reason, subject, thrown, words + type + message));
    }

    private void recovered(String subject, String words) {
        if (troubles.remove(subject) != null) {
            outbox.accept(new Notice(Reason.RECOVERED, subject, null, words));
        }
    }

    private static String workOf(EventView event) {
        return "Work '" + event.fields().get("work") + "'";
    }

    private static @Nullable String exceptionOf(EventView event) {
        return event.fields().get("exceptionType") instanceof String type ? type : null;
    }
}
