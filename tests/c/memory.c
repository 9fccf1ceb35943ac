/* The library stays inside the caller's buffers, allocates nothing with a workspace, and survives a refusal. */
#include "problems.h"
#include "system.h"

enum { PAGE = 4096, MOST_MAPPINGS = 64 };

static struct {
    char *start;
    size_t length;
} mappings[MOST_MAPPINGS];
static int mapping_count, at_end;

/* Memory that begins right after a forbidden page, or ends right before one. */
static void *guarded(size_t bytes) {
    size_t inner = (bytes + PAGE - 1) / PAGE * PAGE, length = inner + 2 * (size_t)PAGE;
    char *start = map_pages(length);
    CHECK(mapping_count < MOST_MAPPINGS);
    protect_pages(start + PAGE, inner, WRITABLE);
    mappings[mapping_count].start = start;
    mappings[mapping_count++].length = length;
    return start + PAGE + (at_end ? inner - bytes : 0);
}

static void release_guarded(void) {
    for (; mapping_count > 0; mapping_count--) {
        unmap_pages(mappings[mapping_count - 1].start, mappings[mapping_count - 1].length);
    }
}

/* Read-only points. The layout's bits select float32, column-major order and negative strides. */
static minnorm_points guarded_points(int64_t count, int64_t dimension, int layout, double centre) {
    int64_t size = layout & 1 ? 4 : 8, sign = layout & 4 ? -1 : 1;
    char *data = (char *)guarded(size * count * dimension) + (layout & 4 ? size * (count * dimension - 1) : 0);
    minnorm_points view = {data, count, dimension, sign * size * (layout & 2 ? 1 : dimension),
        sign * size * (layout & 2 ? count : 1), layout & 1, 0, NULL, NULL};
    for (int64_t i = 0; i < count * dimension; i++) {
        double value = next_random() + (i % dimension == 0 ? centre : 0);
        float single = (float)value;
        memcpy(data + i / dimension * view.row_stride + i % dimension * view.column_stride,
            layout & 1 ? (void *)&single : (void *)&value, size);
    }
    protect_pages(
        mappings[mapping_count - 1].start + PAGE, mappings[mapping_count - 1].length - 2 * (size_t)PAGE, READ_ONLY);
    return view;
}

static double *filled(int64_t count, double value) {
    double *numbers = guarded(8 * count);
    for (int64_t i = 0; i < count; i++) {
        numbers[i] = value;
    }
    return numbers;
}

/* Calls every entry point with exact buffers and the exact workspace. */
static void solve_between_guards(int64_t count, int64_t dimension, int layout) {
    minnorm_points p = guarded_points(count, dimension, layout, 3), q = guarded_points(3, dimension, layout, -1);
    minnorm_result result = full_result(guarded, count, 3, dimension), proven = minnorm_empty_result();
    minnorm_batch batch = full_batch(guarded, 3, dimension, result.support_p.capacity);
    minnorm_options recursive = minnorm_default_options();
    recursive.method = MINNORM_METHOD_RECURSIVE;
    recursive.max_depth = 2;
    recursive.max_iterations = 20;
    size_t size = minnorm_workspace_size(MINNORM_PROBLEM_HULLS, count < 3 ? 3 : count, dimension, NULL);
    size_t deep = minnorm_workspace_size(MINNORM_PROBLEM_HULLS, count < 3 ? 3 : count, dimension, &recursive);
    size_t many = minnorm_workspace_size(MINNORM_PROBLEM_BATCH, count, dimension, NULL);
    long before = allocations;
    CHECK(minnorm_min_norm_point(&p, NULL, guarded(size), size, &result) == MINNORM_OPTIMAL);
    CHECK(minnorm_closest_pair(&p, &q, &recursive, guarded(deep), deep, &result) >= 0);
    CHECK(minnorm_project(&p, &q, NULL, guarded(many), many, &batch) == MINNORM_OPTIMAL);
    q.translation = filled(dimension, -0.25);
    q.rotation = dimension < 100 ? filled(dimension * dimension, 0.1) : NULL;
    CHECK(minnorm_closest_pair(&p, &q, NULL, guarded(size), size, &result) == MINNORM_OPTIMAL);
    if (dimension < 100) {
        minnorm_polyhedron set = {sizeof set, p, filled(count, 1), minnorm_rows(NULL, 0, 0), NULL,
            filled(dimension, -9), filled(dimension, 9)};
        minnorm_result inside = full_result(guarded, 0, 0, dimension);
        inside.multiplier_capacity = count + dimension;
        inside.multipliers = filled(count + dimension, 0);
        size = minnorm_workspace_size(MINNORM_PROBLEM_POLYHEDRON, count, dimension, NULL);
        CHECK(minnorm_min_norm_polyhedron(&set, NULL, guarded(size), size, &inside) == MINNORM_OPTIMAL);
    }
    if (dimension < 100 && layout == 0) {
        minnorm_oracle oracle = {sizeof oracle, dimension, &p, lowest_row};
        minnorm_result asked = full_result(guarded, dimension + 1, 0, dimension);
        asked.vertices = filled((dimension + 1) * dimension, 0);
        size = minnorm_workspace_size(MINNORM_PROBLEM_ORACLE, 0, dimension, &recursive);
        CHECK(minnorm_min_norm_oracle(&oracle, &recursive, guarded(size), size, &asked) >= 0);
    }
    if (count < 100) {
        minnorm_points gram = minnorm_rows(filled(count * count, 1), count, count);
        minnorm_result weights = minnorm_empty_result();
        size = minnorm_workspace_size(MINNORM_PROBLEM_GRAM, count, 0, NULL);
        CHECK(minnorm_min_norm_gram(&gram, NULL, guarded(size), size, &weights) == MINNORM_OPTIMAL);
    }
    CHECK(allocations == before);
    CHECK(minnorm_verify(&p, &q, &result, NULL, &proven) == MINNORM_OPTIMAL);
    size = minnorm_prepared_size(count, dimension, p.element);
    minnorm_points hull = p;
    CHECK(minnorm_prepare(&p, 0, NULL, guarded(size), size, &hull, &proven) == MINNORM_OPTIMAL);
    CHECK(minnorm_closest_pair(&hull, &q, NULL, NULL, 0, &result) == MINNORM_OPTIMAL);
    CHECK(minnorm_verify(&p, &q, &result, NULL, &proven) == MINNORM_OPTIMAL);
    CHECK(minnorm_lowest_points(&p, q.translation, NULL, &result) == MINNORM_OPTIMAL);
    release_guarded();
}

TEST(nothing_is_touched_outside_the_callers_buffers) {
    const int64_t counts[] = {1, 2, 3, 4, 5, 7, 8, 9, 17, 1031}, dimensions[] = {1, 2, 3, 4, 5, 7, 8, 9, 10, 15, 17};
    const int64_t large[][2] = {{512, 3}, {301, 37}, {104861, 10}, {5, 2051}};
    watch_allocations();
    for (int variant = 0; variant < 12; variant++) {
        at_end = variant % 2;
        for (int i = 0; i < 10 * 11; i++) {
            solve_between_guards(counts[i / 11], dimensions[i % 11], variant / 2);
        }
        for (int i = 0; i < 4; i++) {
            solve_between_guards(large[i][0], large[i][1], variant / 2);
        }
    }
}

TEST(each_refused_allocation_gives_a_status) {
    minnorm_points sets[] = {random_points(320, 200, 0.3), random_points(40, 3000, 1)};
    minnorm_result result = minnorm_empty_result();
    watch_allocations();
    for (int i = 0; i < 2; i++) {
        long granted = 0;
        for (minnorm_status status = MINNORM_OUT_OF_MEMORY; status != MINNORM_OPTIMAL; granted++) {
            refuse_from = allocations + granted;
            status = minnorm_min_norm_point(&sets[i], NULL, NULL, 0, &result);
            refuse_from = -1;
            CHECK(status == MINNORM_OPTIMAL
                || (status == MINNORM_OUT_OF_MEMORY && strstr(result.message, "refused") != NULL));
        }
        CHECK(granted > 1);
    }
}

TEST(every_short_workspace_gives_a_status) {
    minnorm_points points = random_points(300, 30, 1);
    minnorm_result result = minnorm_empty_result();
    minnorm_options options = minnorm_default_options();
    at_end = 1;
    for (options.method = 0; options.method < 2; options.method++, options.max_depth = 2) {
        minnorm_status status = MINNORM_SHORT_WORKSPACE;
        for (size_t size = 1; status == MINNORM_SHORT_WORKSPACE; size += 61) {
            status = minnorm_min_norm_point(&points, &options, guarded(size), size, &result);
            release_guarded();
        }
        CHECK(status == MINNORM_OPTIMAL);
    }
}
