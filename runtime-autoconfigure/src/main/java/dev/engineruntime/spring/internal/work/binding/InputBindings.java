package dev.engineruntime.spring.internal.work.binding;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.access.ExistingBeans;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.work.listener.BoundContainers;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.cloud.stream.binding.Bindable;
import org.springframework.cloud.stream.binding.BindingService;
import org.springframework.messaging.support.InterceptableChannel;

/** Finds the input bindings that feed a channel. Kafka Streams bindings have none, and show as Streams clients. */
public final class InputBindings implements BackgroundWork.Source {

    private final ConfigurableListableBeanFactory beans;
    private final boolean needed;
    private final ExistingBeans<BindingService> services;
    private final ExistingBeans<Bindable> bindables;
    private final ExistingBeans<BoundContainers> binders;
    private final Map<String, InputBinding> known = new LinkedHashMap<>();

    public InputBindings(ConfigurableListableBeanFactory beans, WatchSettings settings) {
        this.beans = beans;
        needed = settings.mayNeed(InputBinding.KIND);
        services = new ExistingBeans<>(beans, BindingService.class);
        bindables = new ExistingBeans<>(beans, Bindable.class);
        binders = new ExistingBeans<>(beans, BoundContainers.class);
    }

    @Override
    public List<? extends BackgroundWork> find() {
        if (!needed) {
            return List.of();
        }
        Set<String> present = new HashSet<>();
        for (BindingService service : services.get().values()) {
            // The bindables know their names before anything is bound, so that the first message is seen too.
            Set<String> names = new TreeSet<>(List.of(service.getConsumerBindingNames()));
            bindables.get().values().forEach(bindable -> names.addAll(bindable.getInputs()));
            present.addAll(names);
            for (String name : names) {
                if (!known.containsKey(name)
                        && ExistingBeans.targetOf(beans.getSingleton(name)) instanceof InterceptableChannel channel) {
                    ChannelRuns runs = new ChannelRuns();
                    channel.addInterceptor(0, runs);
                    known.put(name, new InputBinding(name, service, binders, runs));
                }
            }
        }
        // An unbound binding stays in the map, so that its channel gets no second interceptor if it is bound again.
        return known.values().stream()
                .filter(binding -> present.contains(binding.id()))
                .toList();
    }
}
