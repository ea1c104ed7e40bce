package dev.engineruntime.spring.internal.kubernetes;

import dev.engineruntime.internal.text.Json;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.settings.ChangingWarnings;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.List;
import java.util.function.LongSupplier;

/** Works off the backlog, and keeps one warning for as long as the API server does not take it. One thread uses it. */
final class EventPoster {

    private final ApiServer api;
    private final Pod pod;
    private final Backlog backlog;
    private final ChangingWarnings warnings;
    private final LongSupplier nanoTime;

    private volatile boolean failing;
    private boolean proven;
    private long failedAt;

    EventPoster(ApiServer api, Pod pod, Backlog backlog, ChangingWarnings warnings, LongSupplier nanoTime) {
        this.api = api;
        this.pod = pod;
        this.backlog = backlog;
        this.warnings = warnings;
        this.nanoTime = nanoTime;
    }

    static void warn(ChangingWarnings warnings, String trouble) {
        warnings.set("kubernetes", List.of("engine.kubernetes.events is on, but no events are posted: " + trouble));
    }

    /** Any thread may ask. */
    boolean isFailing() {
        return failing;
    }

    void postWhatIsDue() {
        if (failing && nanoTime.getAsLong() - failedAt < Backlog.PACE.toNanos()) {
            return;
        }
        try {
            proven = proven || rehearse();
            boolean going = proven;
            while (going) {
                Backlog.Update update = backlog.next();
                going = update != null && post(update);
            }
        } catch (NoSuchFileException unmounted) {
            failed(unmounted.getFile() + " is missing. Set automountServiceAccountToken: true on the pod.");
        } catch (IOException unreachable) {
            failed("the call to " + api.address() + " failed (" + unreachable.getMessage()
                    + "). Let the pod reach the API server, which a NetworkPolicy may forbid.");
        }
    }

    // A dry run stores nothing. It shows a missing Role at the start, and not only when there is trouble to tell.
    private boolean rehearse() throws IOException {
        Notice trial = new Notice(Notice.Reason.RECOVERED, "", null, "A dry run");
        return accepted(api.call(
                "POST", pod.eventsPath() + "?dryRun=All", pod.event(Pod.newEventName(), trial, Instant.now())));
    }

    private boolean post(Backlog.Update update) throws IOException {
        Json series = Pod.series(update.count(), update.lastAt());
        int status = update.isNew()
                ? api.call(
                        "POST",
                        pod.eventsPath(),
                        pod.event(update.eventName(), update.notice(), update.firstAt())
                                .putAll(series.map()))
                : api.call("PATCH", pod.eventsPath() + "/" + update.eventName(), series);
        if (status == 404 && !update.isNew()) {
            // The API server forgets an event after a while.
            backlog.told(update, 0);
        } else if (status == 409 && update.isNew()) {
            // An earlier call arrived, though its answer did not.
            backlog.told(update, 1);
        } else if (accepted(status)) {
            backlog.told(update, update.count());
        } else {
            return false;
        }
        return true;
    }

    private boolean accepted(int status) {
        if (status / 100 == 2) {
            failing = false;
            warnings.set("kubernetes", List.of());
            return true;
        }
        failed("the API server answered " + status + ". "
                + switch (status) {
                    case 401 -> "It does not accept the token of the pod's service account: replace the pod.";
                    case 403 ->
                        "Give the pod's service account a Role in namespace '" + pod.namespace()
                                + "' that may create and patch events in the API group events.k8s.io.";
                    case 400, 404, 422 -> "Check that POD_NAME, POD_NAMESPACE and POD_UID come from the downward API.";
                    default -> "The engine tries again every " + Text.duration(Backlog.PACE) + ".";
                });
        return false;
    }

    private void failed(String trouble) {
        failing = true;
        failedAt = nanoTime.getAsLong();
        warn(warnings, trouble);
    }
}
