// Runs OpenSubdiv's Far refiner on an OBJ file, for the interop check and the benchmark.
//
//   opensubdiv MODE CAGE.obj catmark|loop corner|edge|none LEVELS UVS ARG
//
// UVS is `none`, or a UvRule in lower case. The modes, and what ARG is to each:
//   dump      Refines 12 numbers a vertex; writes vertices, limits and corners to the file ARG.
//   write     Refines 3 numbers a vertex; writes them as raw doubles to the file ARG.
//   time      Prints the median seconds of ARG refinements, from lists to lists.
//   stencils  Prints the median seconds of ARG evaluations of f32 stencils.

#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/stencilTableFactory.h>
#include <opensubdiv/osd/cpuEvaluator.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <memory>
#include <string>
#include <vector>

#include "opensubdiv_cage.h"

// Left uninitialised, so that OpenSubdiv pays for no needless pass.
template <class T> std::unique_ptr<T[]> buffer(size_t count) {
    return std::unique_ptr<T[]>(new T[count]);
}

static Refiner refineTopology(Job const& job, bool full) {
    Refiner refiner = connect(job);
    Far::TopologyRefiner::UniformOptions uniform(job.levels);
    uniform.fullTopologyInLastLevel = full || job.hasUvs();  // UVs need it.
    refiner->RefineUniform(uniform);
    return refiner;
}

template <int N> struct Refined {
    Refiner refiner;
    std::unique_ptr<Value<N>[]> points;
    std::unique_ptr<Value<2>[]> uvs;
    std::vector<int> indices, uvIndices;
    Far::TopologyLevel const& last() const { return refiner->GetLevel(refiner->GetMaxLevel()); }
};

template <int N> Refined<N> refine(Job const& job, bool full) {
    Refined<N> result;
    result.refiner = refineTopology(job, full);
    Far::PrimvarRefinerReal<double> rules(*result.refiner);
    auto points = reinterpret_cast<Value<N> const*>(job.points.data());
    auto uvs = reinterpret_cast<Value<2> const*>(job.uvs.data());
    for (int level = 1; level <= job.levels; ++level) {
        auto const& topology = result.refiner->GetLevel(level);
        auto next = buffer<Value<N>>(topology.GetNumVertices());
        auto out = next.get();
        rules.Interpolate(level, points, out);
        result.points = std::move(next);
        points = out;
        if (!job.hasUvs()) continue;
        auto nextUvs = buffer<Value<2>>(topology.GetNumFVarValues());
        auto outUvs = nextUvs.get();
        rules.InterpolateFaceVarying(level, uvs, outUvs);
        result.uvs = std::move(nextUvs);
        uvs = outUvs;
    }
    // The faces' indices are contiguous, so one copy takes them all.
    size_t count = result.last().GetNumFaceVertices();
    auto first = result.last().GetFaceVertices(0).begin();
    result.indices.assign(first, first + count);
    if (job.hasUvs()) {
        first = result.last().GetFaceFVarValues(0).begin();
        result.uvIndices.assign(first, first + count);
    }
    return result;
}

template <class Work> void printMedian(int runs, Work work) {
    work();
    std::vector<double> times;
    for (int run = 0; run < runs; ++run) {
        auto start = std::chrono::steady_clock::now();
        [[maybe_unused]] auto result = work();
        times.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::sort(times.begin(), times.end());
    std::printf("%.9f\n", times[times.size() / 2]);
}

static void timeStencils(Job const& job, int runs) {
    Far::StencilTableFactory::Options options;
    options.generateOffsets = true;
    options.generateIntermediateLevels = false;
    std::unique_ptr<Far::StencilTable const> table(
        Far::StencilTableFactory::Create(*refineTopology(job, false), options));
    std::vector<float> cage(job.points.begin(), job.points.end()), out(3 * table->GetNumStencils());
    Osd::BufferDescriptor xyz(0, 3, 3);
    printMedian(runs, [&] {
        return Osd::CpuEvaluator::EvalStencils(
            cage.data(), xyz, out.data(), xyz, table->GetSizes().data(), table->GetOffsets().data(),
            table->GetControlIndices().data(), table->GetWeights().data(), 0, table->GetNumStencils());
    });
}

// All doubles: the vertex count; then the values, the limits and the two limit tangents of all
// vertices; then the vertex, u and v of each corner that is not in a hole.
static void dump(Job const& job, std::ofstream out) {
    auto result = refine<12>(job, true);
    size_t count = result.last().GetNumVertices();
    std::vector<Value<12>> limits(count), first(count), second(count);
    Far::PrimvarRefinerReal<double>(*result.refiner).Limit(result.points.get(), limits, first, second);
    auto put = [&](void const* data, size_t doubles) { out.write((char const*)data, 8 * doubles); };
    double header = count;
    put(&header, 1);
    for (auto values : {result.points.get(), limits.data(), first.data(), second.data()}) put(values, 12 * count);
    for (size_t corner = 0; corner < result.indices.size(); ++corner) {
        if (result.last().IsFaceHole(corner / (job.loop ? 3 : 4))) continue;
        double vertex = result.indices[corner];
        Value<2> uv = job.hasUvs() ? result.uvs[result.uvIndices[corner]] : Value<2>{};
        put(&vertex, 1);
        put(&uv, 2);
    }
}

int main(int argc, char** argv) {
    if (argc != 8) return 2;
    std::string mode = argv[1];
    Job job;
    readObj(argv[2], job);
    job.loop = std::string(argv[3]) == "loop";
    job.boundary = argv[4];
    job.levels = std::atoi(argv[5]);
    job.uvRule = argv[6];
    if (mode == "dump") {
        dump(job, std::ofstream(argv[7], std::ios::binary));
    } else if (mode == "write") {
        auto result = refine<3>(job, false);
        std::ofstream(argv[7], std::ios::binary)
            .write((char const*)result.points.get(), sizeof(Value<3>) * result.last().GetNumVertices());
    } else if (mode == "time") {
        printMedian(std::atoi(argv[7]), [&] { return refine<3>(job, false); });
    } else if (mode == "stencils") {
        timeStencils(job, std::atoi(argv[7]));
    } else {
        return 2;
    }
}
