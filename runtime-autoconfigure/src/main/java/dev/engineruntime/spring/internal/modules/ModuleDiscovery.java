package dev.engineruntime.spring.internal.modules;

import static java.util.Objects.requireNonNullElse;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.host.HealthCheck;
import dev.engineruntime.internal.host.HostedEngine;
import dev.engineruntime.internal.host.HostedOptions;
import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.Limits;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.host.ModuleSource;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.internal.text.Text;
import dev.engineruntime.spring.internal.adopt.Adoptions;
import dev.engineruntime.spring.internal.adopt.WorkModule;
import dev.engineruntime.spring.internal.checks.HttpChecks;
import dev.engineruntime.spring.internal.checks.IndicatorChecks;
import dev.engineruntime.spring.internal.settings.EngineKeys;
import dev.engineruntime.spring.internal.settings.ModuleProperties;
import dev.engineruntime.spring.internal.watch.Listening;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.watch.WatchSettings;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Matches the entries under {@code engine.modules} to beans and listeners. Others may define a module themselves. */
public final class ModuleDiscovery {

    private final ConfigurableListableBeanFactory beans;
    private final LifecycleBeans lifecycleBeans;
    private final EngineKeys keys;
    private final ModuleProperties defaults;
    private final Adoptions adoptions;
    private final ConfiguredParts parts;
    private final Watch watch;
    private final WorkAdoption work;
    private final List<WatchedWork> adoptedWork = new ArrayList<>();
    private final Map<String, ModuleProperties> unmatched = new LinkedHashMap<>();
    private final Map<String, ModuleProperties> entries = new HashMap<>();
    private final List<Found> found = new ArrayList<>();
    private final Map<String, String> idsBySpelling = new HashMap<>();
    private final Set<String> ids = new LinkedHashSet<>();
    private final List<String> warnings = new ArrayList<>();
    private boolean adoptedAListener;

    public ModuleDiscovery(
            ConfigurableListableBeanFactory beans,
            EngineKeys keys,
            Adoptions adoptions,
            HttpChecks httpChecks,
            HostedEngine engine,
            Watch watch) {
        this.beans = beans;
        this.lifecycleBeans = new LifecycleBeans(beans);
        this.keys = keys;
        this.defaults = keys.properties().defaults();
        this.adoptions = adoptions;
        this.parts = new ConfiguredParts(defaults, httpChecks, new IndicatorChecks(beans, warnings::add));
        for (Map.Entry<String, ModuleProperties> entry :
                keys.properties().modules().entrySet()) {
            entries.put(Spelling.relaxed(entry.getKey()), entry.getValue());
        }
        this.watch = watch;
        this.work = new WorkAdoption(watch, engine, keys, parts, adoptions::isRunning, this::entry, this::ownId);
    }

    public List<ModuleDeclaration> definitions() {
        if (beans.getBeanNamesForType(EngineModule.class).length > 0) {
            ModuleBeans moduleBeans = new ModuleBeans(beans);
            for (String name : moduleBeans.names()) {
                addBean(moduleBeans, name);
            }
        }
        ListableBeanFactory parent = beans.getParentBeanFactory() instanceof ListableBeanFactory above ? above : null;
        // A parent's runtime reads the same configuration, and already has the listeners and entries that are no beans.
        boolean topmost = parent == null
                || BeanFactoryUtils.beanNamesForTypeIncludingAncestors(parent, HostedEngine.class).length == 0;
        watch.begin();
        if (topmost && (keys.properties().adopt().listeners() || !entries.isEmpty())) {
            addListeners();
        }
        addWork(topmost);
        if (topmost) {
            if (!entries.isEmpty()) {
                addEntries();
            }
            for (String name : parent == null
                    ? new String[0]
                    : BeanFactoryUtils.beanNamesForTypeIncludingAncestors(parent, EngineModule.class)) {
                warnings.add(
                        "Module bean '" + name + "' is in a parent context that has no runtime, so it is not started.");
            }
        }
        List<ModuleDeclaration> definitions = new ArrayList<>();
        for (Found module : found) {
            definitions.add(define(module));
        }
        for (WatchedWork entry : adoptedWork) {
            definitions.add(work.adoptAtStartup(entry));
        }
        followWork(topmost);
        return definitions;
    }

    private void addWork(boolean entriesFollow) {
        AdoptionWarnings.refuseUnknownKinds(watch);
        for (WatchedWork entry : work.wanted()) {
            if (entriesFollow && isAdoptedAsBean(entry)) {
                continue;
            }
            if (ids.add(entry.id())) {
                idsBySpelling.putIfAbsent(Spelling.relaxed(entry.id()), entry.id());
                adoptedWork.add(entry);
            } else {
                work.refuseForTakenId(entry);
            }
        }
    }

    // Some work appears only once the context has started, so until then no entry can be called unmatched.
    private void followWork(boolean warn) {
        WatchSettings settings = watch.settings();
        AdoptionWarnings aboutWork = new AdoptionWarnings(watch, unmatched, this::whyUnmatched);
        if (warn && keys.properties().adopt().listeners() && !adoptedAListener) {
            warnings.add(
                    "engine.adopt.listeners is on, but there is no Kafka or JMS listener." + aboutWork.insteadAdopt());
        }
        if (!settings.mayNeedAny()) {
            warnings.addAll(warn ? aboutWork.present() : List.of());
        } else if (!unmatched.isEmpty()
                || !settings.adoptedKinds().isEmpty()
                || !settings.tunedIds().isEmpty()
                || !adoptedWork.isEmpty()) {
            unmatched.forEach((id, entry) -> {
                if (Boolean.TRUE.equals(entry.adopt())
                        || !settings.adoptedKinds().isEmpty()) {
                    work.validate(id, entry);
                }
            });
            watch.afterEachSearch(() -> watch.warn(
                    "adoption",
                    Stream.concat(work.followChanges().stream(), warn ? aboutWork.present().stream() : Stream.empty())
                            .toList()));
        }
    }

    private void addEntries() {
        keys.properties().modules().forEach((id, entry) -> {
            if (!idsBySpelling.containsKey(Spelling.relaxed(id)) && !addEntry(id, entry)) {
                unmatched.put(id, entry);
            }
        });
    }

    private String whyUnmatched(String id) {
        String role = idsBySpelling.get(Spelling.relaxed(ModuleDeclaration.roleOf(id)));
        return found.stream()
                        .anyMatch(module -> module.replicas() > 0 && module.id().equals(role))
                ? "a replica has no settings of its own. Set them on its role '" + role + "'."
                : "there is no such module."
                        + Spelling.suggestion(
                                id,
                                Stream.concat(
                                                ids.stream(),
                                                watch.found().stream().map(WatchedWork::id))
                                        .distinct()
                                        .toList());
    }

    /** Complete once {@link #definitions} has run. */
    public List<String> warnings() {
        return warnings;
    }

    private void addBean(ModuleBeans moduleBeans, String name) {
        ModuleProperties own = entry(name);
        String key = ModuleDeclaration.keyOf(name);
        if (own != null && (own.process().command() != null || Boolean.TRUE.equals(own.adopt()))) {
            throw new InvalidSetting(
                    key + (own.process().command() != null ? ".process.command" : ".adopt"),
                    "Bean '" + name + "' already is a module.",
                    "Remove this key, or give the entry another id.");
        }
        Integer replicas = moduleBeans.isPrototype(name) ? parts.pick(own, ModuleProperties::replicas) : null;
        if (replicas != null) {
            Limits.between(key + ".replicas", replicas, 1, ModuleDeclaration.MAX_REPLICAS);
        }
        List<String> holders = moduleBeans.holdersOfUnusedInstances(name);
        if (!holders.isEmpty()) {
            warnings.add(
                    "Module '" + name + "' is a prototype, so the instance that Spring made for " + Text.some(holders)
                            + " is never started. To start after it, use depends-on under engine.modules.");
        }
        add(new Found(
                name,
                ModuleKind.DECLARED,
                moduleBeans.source(name),
                requireNonNullElse(replicas, 0),
                moduleBeans.injectedInto(name)));
    }

    // Kafka's come first, as the order of declaration decides the order of restarts.
    private void addListeners() {
        boolean all = keys.properties().adopt().listeners();
        List<WatchedWork> listeners = watch.found().stream()
                .filter(entry -> entry.work() instanceof Listening listener && listener.isKafkaOrJmsEndpoint())
                .sorted(Comparator.comparing(WatchedWork::kind).reversed())
                .toList();
        for (WatchedWork listener : listeners) {
            String id = listener.work().id();
            ModuleProperties own = entry(id);
            if (own == null ? all : requireNonNullElse(own.adopt(), all || Boolean.TRUE.equals(defaults.adopt()))) {
                addAdopted(id, listener);
                adoptedAListener = true;
            } else if (own != null && Boolean.FALSE.equals(own.adopt())) {
                // The entry is there to leave the listener out, so it gets no warning.
                idsBySpelling.putIfAbsent(Spelling.relaxed(id), id);
            }
        }
    }

    private boolean isAdoptedAsBean(WatchedWork entry) {
        ModuleProperties own = entry(entry.work().id());
        return own != null
                && Boolean.TRUE.equals(parts.pick(own, ModuleProperties::adopt))
                && lifecycleBeans.includeThatOf(entry);
    }

    /** A bean of a kind that the engine knows, such as a listener container, says more than whether it runs. */
    private void addLifecycleBean(String bean) {
        adoptions.stopBefore(bean);
        WatchedWork known = watch.found().stream()
                .filter(entry -> LifecycleBeans.isWorkOf(bean, entry))
                .findFirst()
                .orElse(null);
        WorkModule module = addAdopted(bean, known != null ? known : watch.add(adoptions.plainBean(bean)));
        // Adopted by its name, a bean has failed when it stops running, unless it is a Kafka or JMS container.
        if (known != null && !List.of("kafka", "jms").contains(known.kind())) {
            known.judgeStopsBy(adoptions.plainBean(bean, module::isToBeStarted));
        }
    }

    private boolean addEntry(String id, ModuleProperties own) {
        String lifecycleBean = Boolean.TRUE.equals(parts.pick(own, ModuleProperties::adopt))
                ? lifecycleBeans.adoptedBy(id, own)
                : null;
        if (own.process().command() != null && lifecycleBean == null) {
            add(new Found(id, ModuleKind.PROCESS, ModuleSource.unversioned(parts.process(id, own)), 0, List.of()));
        } else if (lifecycleBean != null) {
            addLifecycleBean(lifecycleBean);
            Optional.ofNullable(AdoptionWarnings.aboutBean(
                            lifecycleBean, beans.getBean(lifecycleBean).getClass()))
                    .ifPresent(warnings::add);
        } else if (own.check().url() != null || own.check().indicator() != null) {
            add(new Found(id, ModuleKind.WATCHED, ModuleSource.unversioned(context -> {}), 0, List.of()));
        } else {
            return false;
        }
        return true;
    }

    /** Unlike other adopted work, it is required and takes the defaults. */
    private WorkModule addAdopted(String id, WatchedWork entry) {
        WorkModule module = work.moduleOf(entry);
        entry.adoptedBy(module);
        add(new Found(id, ModuleKind.ADOPTED, ModuleSource.unversioned(module), 0, List.of(), module));
        return module;
    }

    private void add(Found module) {
        ModuleProperties own = entry(module.id());
        if (own != null) {
            UnfitSettings.refuse(module.id(), own, module.kind(), module.replicas(), module.hasRuns());
        }
        found.add(module);
        ids.add(module.id());
        idsBySpelling.putIfAbsent(Spelling.relaxed(module.id()), module.id());
    }

    private String ownId(String written) {
        return ids.contains(written) ? written : idsBySpelling.getOrDefault(Spelling.relaxed(written), written);
    }

    private ModuleDeclaration define(Found module) {
        ModuleProperties own = entry(module.id());
        Consumer<HostedOptions> options = keys.options(module.id(), own, this::ownId, false);
        List<HealthCheck> checks = new ArrayList<>(parts.checks(module.id(), own, module.kind()));
        if (module.adopted() != null) {
            checks.add(module.adopted().check());
        }
        return new ModuleDeclaration(
                module.id(), module.kind(), module.source(), module.replicas(), options, module.injected(), checks);
    }

    private @Nullable ModuleProperties entry(String id) {
        return entries.get(Spelling.relaxed(id));
    }

    private record Found(
            String id,
            ModuleKind kind,
            ModuleSource source,
            int replicas,
            List<String> injected,
            @Nullable WorkModule adopted) {

        Found(String id, ModuleKind kind, ModuleSource source, int replicas, List<String> injected) {
            this(id, kind, source, replicas, injected, null);
        }

        boolean hasRuns() {
            return adopted != null && adopted.hasRuns();
        }
    }
}
