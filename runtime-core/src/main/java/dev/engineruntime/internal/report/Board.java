package dev.engineruntime.internal.report;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.ModuleState;
import dev.engineruntime.internal.config.FailurePolicy;
import dev.engineruntime.internal.host.ModuleKind;
import dev.engineruntime.internal.loop.Deadline;
import dev.engineruntime.internal.model.Role;
import dev.engineruntime.internal.model.Run;
import dev.engineruntime.internal.model.RuntimeFacts;
import dev.engineruntime.internal.model.Slot;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Publishes snapshots for readers, who never wait. Decisions name the modules that they changed, and only those are
 * looked at, so a transition costs the same however many modules there are.
 */
public final class Board {

    private final RuntimeFacts facts;
    private final FailurePolicy policy;
    private final Map<String, Card> cards = new ConcurrentHashMap<>();
    private final Map<String, RoleCard> roles = new ConcurrentHashMap<>();
    private final Map<ModuleState, AtomicInteger> perState = new EnumMap<>(ModuleState.class);
    private final Queue<Card> changed = new ArrayDeque<>();
    private final Set<RoleCard> unready = new LinkedHashSet<>();
    private final NavigableMap<Deadline, Integer> requiredRestarts = new TreeMap<>();
    private int busyModules;
    private volatile RuntimeSnapshot runtime;

    public Board(RuntimeFacts facts, FailurePolicy policy) {
        this.facts = facts;
        this.policy = policy;
        for (ModuleState state : ModuleState.values()) {
            perState.put(state, new AtomicInteger());
        }
        this.runtime = snapshot();
    }

    public RuntimeSnapshot runtime() {
        return runtime;
    }

    /** In declared order. */
    public List<ModuleSnapshot> modules() {
        return cards.values().stream()
                .map(card -> card.shown)
                .sorted(Comparator.comparingLong(ModuleSnapshot::order))
                .toList();
    }

    public @Nullable ModuleSnapshot module(String id) {
        Card card = cards.get(id);
        return card == null ? null : card.shown;
    }

    /** The module with this id, or the replica that is best placed to take the role's work. */
    public @Nullable ModuleSnapshot best(String id) {
        RoleCard role = roles.get(id);
        if (role == null) {
            return module(id);
        }
        ModuleSnapshot best = null;
        for (Card member : role.members) {
            ModuleSnapshot shown = member.shown;
            if (shown.admission().admitted()) {
                return shown;
            }
            best = best == null || shown.admission().compareTo(best.admission()) < 0 ? shown : best;
        }
        return best;
    }

    /** In no particular order, and without copying. */
    public Stream<ModuleSnapshot> eachModule() {
        return cards.values().stream().map(card -> card.shown);
    }

    public boolean isReady(String roleId) {
        RoleCard role = roles.get(roleId);
        return role != null && role.members.stream().anyMatch(member -> member.shown.ready());
    }

    public int count(ModuleState state) {
        return requireNonNull(perState.get(state)).get();
    }

    public void add(Role role) {
        RoleCard roleCard = new RoleCard(RoleDescription.of(role), new ArrayList<>(role.members.size()));
        for (Slot slot : role.members) {
            Card card = new Card(slot, roleCard);
            roleCard.members.add(card);
            tally(card, 1);
            cards.put(slot.id, card);
        }
        roles.put(role.id(), roleCard);
        reviewReadiness(roleCard);
    }

    public void remove(Role role) {
        showChanges();
        RoleCard roleCard = requireNonNull(roles.remove(role.id()));
        unready.remove(roleCard);
        for (Card card : roleCard.members) {
            cards.remove(card.slot.id);
            tally(card, -1);
        }
    }

    public void changed(Slot slot) {
        Card card = cards.get(slot.id);
        if (card != null && !card.stale) {
            card.stale = true;
            changed.add(card);
        }
    }

    public void changed(Role role) {
        role.members.forEach(this::changed);
    }

    public void publish() {
        showChanges();
        runtime = snapshot();
    }

    /** Whether any module runs or waits to restart. */
    public boolean hasBusyModules() {
        return busyModules > 0;
    }

    private void showChanges() {
        for (Card card = changed.poll(); card != null; card = changed.poll()) {
            card.stale = false;
            tally(card, -1);
            card.refresh();
            tally(card, 1);
            reviewReadiness(card.role);
        }
    }

    private void tally(Card card, int sign) {
        ModuleSnapshot shown = card.shown;
        requireNonNull(perState.get(shown.state())).addAndGet(sign);
        card.role.readyMembers += shown.ready() ? sign : 0;
        busyModules += card.busy ? sign : 0;
        Deadline restart = shown.nextRestart();
        if (restart != null && shown.role().settings().gatesReadiness()) {
            requiredRestarts.merge(restart, sign, Integer::sum);
            requiredRestarts.remove(restart, 0);
        }
    }

    private void reviewReadiness(RoleCard role) {
        if (role.readyMembers == 0 && role.description.settings().gatesReadiness()) {
            unready.add(role);
        } else {
            unready.remove(role);
        }
    }

    private RuntimeSnapshot snapshot() {
        return new RuntimeSnapshot(
                facts.state,
                facts.initializedAt,
                facts.startedAt,
                facts.stoppingAt,
                facts.stoppedAt,
                facts.warmUpEnds,
                facts.graceEnds,
                facts.lastFailure,
                facts.captured,
                facts.restartCount,
                RestartRules.of(facts, policy, count(ModuleState.STUCK) > 0),
                unready.size(),
                unready.isEmpty() ? null : unready.iterator().next().members.get(0).shown,
                requiredRestarts.isEmpty() ? null : requiredRestarts.lastKey(),
                facts.lastStartup);
    }

    private static final class RoleCard {

        private final RoleDescription description;
        private final List<Card> members;
        private int readyMembers;

        RoleCard(RoleDescription description, List<Card> members) {
            this.description = description;
            this.members = members;
        }
    }

    private static final class Card {

        private final Slot slot;
        private final RoleCard role;
        private volatile ModuleSnapshot shown;
        private boolean busy;
        private boolean stale;

        Card(Slot slot, RoleCard role) {
            this.slot = slot;
            this.role = role;
            this.shown = ModuleSnapshot.of(slot, role.description);
        }

        void refresh() {
            shown = ModuleSnapshot.of(slot, role.description);
            Run run = slot.run;
            boolean running = run != null && !run.isStopOver() && (run.doomed || !run.dormant);
            busy = slot.kind() != ModuleKind.WATCHED && (running || slot.plan != null);
        }
    }
}
