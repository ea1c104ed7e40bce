package dev.engineruntime.spring.internal.endpoint;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.engineruntime.internal.text.Json;
import dev.engineruntime.spring.internal.timer.TimerThread;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.health.actuate.endpoint.HealthDescriptor;
import org.springframework.boot.health.actuate.endpoint.HealthEndpoint;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroup;
import org.springframework.boot.health.actuate.endpoint.HealthEndpointGroups;
import org.springframework.boot.health.contributor.Status;

/**
 * Evaluates a probe's whole health group for the status page, which must not be green while the probe is down. The
 * group may hold slow indicators of the application, so it is evaluated on another thread, one call at a time.
 */
final class GroupVerdict {

    private static final Duration PATIENCE = Duration.ofSeconds(1);
    // How long a bad or slow answer is reused, since a failing indicator logs each call and a slow one is costly.
    private static final Duration KEPT = Duration.ofSeconds(5);

    private final BeanFactory beans;
    private final String name;

    @GuardedBy("this")
    private @Nullable CompletableFuture<Answer> latest;

    GroupVerdict(BeanFactory beans, String name) {
        this.beans = beans;
        this.name = name;
    }

    /** Overwrites the probe's entry in the diagnostics when the engine says UP and the health group does not. */
    void overrule(Json diagnostics) {
        if (diagnostics.map().get(name) instanceof Map<?, ?> own && "UP".equals(own.get("status"))) {
            diagnostics.put(name, objection());
        }
    }

    private @Nullable Json objection() {
        try {
            return asking().get(PATIENCE.toNanos(), TimeUnit.NANOSECONDS).objection();
        } catch (TimeoutException slow) {
            return probe("UNKNOWN", "has not answered in " + PATIENCE.toSeconds() + "s");
        } catch (ExecutionException failed) {
            return probe("UNKNOWN", "could not be asked");
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return probe("UNKNOWN", "could not be asked");
        }
    }

    private synchronized CompletableFuture<Answer> asking() {
        if (latest == null
                || latest.isCompletedExceptionally()
                || (latest.isDone() && System.nanoTime() - latest.join().keptUntil() >= 0)) {
            latest = CompletableFuture.supplyAsync(this::ask, task -> {
                Thread thread = TimerThread.daemon("engine-page-" + name, task);

                thread.start();
            });
        }
        return latest;
    }

    private Answer ask() {
        long began = System.nanoTime();
        Status status = failingStatus();
        long ended = System.nanoTime();
        boolean kept = status != null || ended - began > PATIENCE.toNanos();
        return new Answer(status == null ? null : probe("DOWN", "is " + status), kept ? ended + KEPT.toNanos() : ended);
    }

    private @Nullable Status failingStatus() {
        HealthEndpoint endpoint = beans.getBeanProvider(HealthEndpoint.class).getIfUnique();
        HealthEndpointGroups groups =
                beans.getBeanProvider(HealthEndpointGroups.class).getIfUnique();
        HealthEndpointGroup group = groups == null ? null : groups.get(name);
        HealthDescriptor health = endpoint == null || group == null ? null : endpoint.healthForPath(name);
        if (group == null || health == null) {
            return null;
        }
        Status status = health.getStatus();
        boolean fails = status.equals(Status.DOWN)
                || status.equals(Status.OUT_OF_SERVICE)
                || group.getHttpCodeStatusMapper().getStatusCode(status) >= 400;
        return fails ? status : null;
    }

    // The reason names no indicator, because the health endpoint's own rules decide who may see those.
    private Json probe(String status, String what) {
        return Json.object().put("status", status).put("reason", "The health group '" + name + "' " + what);
    }

    private record Answer(@Nullable Json objection, long keptUntil) {}
}
