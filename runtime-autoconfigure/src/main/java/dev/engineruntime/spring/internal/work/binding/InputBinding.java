package dev.engineruntime.spring.internal.work.binding;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.spring.WorkCondition;
import dev.engineruntime.spring.WorkRuns;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.StopWitness;
import dev.engineruntime.spring.internal.work.listener.BoundContainers;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.cloud.stream.binder.Binding;
import org.springframework.cloud.stream.binding.BindingService;
import org.springframework.util.StringUtils;

/**
 * An input binding as work. A binding says that it runs whatever has become of its container, and an anonymous or late
 * one cannot be started again. So where the container is known, that is what is read and restarted.
 */
final class InputBinding implements Listening {

    static final String KIND = "binding";

    private final String name;
    private final BindingService service;
    private final ExistingBeans<BoundContainers> binders;
    private final ChannelRuns runs;
    private volatile List<Part> parts = List.of();

    InputBinding(String name, BindingService service, ExistingBeans<BoundContainers> binders, ChannelRuns runs) {
        this.name = name;
        this.service = service;
        this.binders = binders;
        this.runs = runs;
    }

    @Override
    public String id() {
        return name;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public String description() {
        String group = group();
        return service.getBindingServiceProperties().getBindingDestination(name)
                + (group == null ? "" : " in the group " + group);
    }

    @Override
    public WorkRuns runs() {
        return runs.runs();
    }

    @Override
    public WorkCondition condition() {
        runs.endAbandoned();
        WorkCondition worst =
                currentParts().stream().map(Part::condition).min(WORST_FIRST).orElse(StopWitness.OFF);
        if (worst.status() == WorkCondition.Status.OK
                && service.getBindingServiceProperties()
                        .getConsumerProperties(name)
                        .isUseNativeDecoding()) {
            return WorkCondition.unknown(
                    "With use-native-decoding, a record that the client cannot read fails unseen. An ErrorHandlingDeserializer keeps it from blocking the rest");
        }
        // An error handler that stops the container records no cause, so the last failed run supplies it.
        return worst.status() == WorkCondition.Status.DEAD && worst.cause() == null
                ? WorkCondition.dead(
                        String.valueOf(worst.reason()), runs.runs().counts().lastFailure())
                : worst;
    }

    @Override
    public void start() throws Exception {
        for (Part part : currentParts()) {
            Listening container = part.container();
            if (container == null || !part.isOn()) {
                part.binding().start();
            } else {
                container.start();
            }
        }
    }

    @Override
    public void stop() throws Exception {
        for (Part part : currentParts()) {
            Listening container = part.container();
            if (container != null) {
                container.stop();
            } else if (group() != null) {
                part.binding().stop();
            }
        }
        runs.endAbandoned();
    }

    @Override
    public boolean canPause() {
        return group() != null || parts.stream().allMatch(part -> part.container() != null);
    }

    @Override
    public boolean isStillConnected() {
        return parts.stream().anyMatch(Part::isOn);
    }

    @Override
    public boolean isFinishing() {
        return parts.stream().map(Part::container).filter(Objects::nonNull).anyMatch(Listening::isFinishing);
    }

    /** One part for each destination. They are looked up each time, since a resumed context makes new bindings. */
    private synchronized List<Part> currentParts() {
        List<Part> present = new ArrayList<>();
        for (Binding<?> binding : requireNonNullElse(service.getConsumerBindings(name), List.<Binding<?>>of())) {
            Part part = parts.stream()
                    .filter(known -> known.binding().equals(binding))
                    .findFirst()
                    .orElseGet(() -> new Part(binding, null));
            present.add(part.container() == null && part.isOn() ? new Part(binding, claimFor(binding)) : part);
        }
        parts = present;
        return present;
    }

    private @Nullable Listening claimFor(Binding<?> binding) {
        return binders.get().values().stream()
                .map(binder -> binder.claim(binding.getName(), group()))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private @Nullable String group() {
        String group = service.getBindingServiceProperties().getGroup(name);
        return StringUtils.hasText(group) ? group : null;
    }

    private record Part(Binding<?> binding, @Nullable Listening container) {

        // A late binding, which stands in while the binder tries again, never says that it runs.
        boolean isOn() {
            return binding instanceof BindingService.LateBinding<?> || binding.isRunning();
        }

        WorkCondition condition() {
            if (!isOn()) {
                return StopWitness.OFF;
            }
            if (container != null) {
                return container.condition();
            }
            // Only its toString() shows whether a late binding has been bound since.
            if (binding instanceof BindingService.LateBinding<?> late
                    && late.toString().contains("delegate=null")) {
                return WorkCondition.degraded("It could not be bound, and Spring keeps trying: " + late.getError());
            }
            return binding.isPaused()
                    ? WorkCondition.off("It is paused")
                    : WorkCondition.unknown(
                            "Its binder's container is not seen, so only its runs are watched. Only the Kafka and RabbitMQ binders' are");
        }
    }
}
